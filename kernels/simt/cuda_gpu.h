// Real devices. In a build without CUDA there are none, and the errors say so.
#pragma once

#include <memory>
#include <string>

#include "kernels/simt/gpu.h"

namespace nqueens::simt {

// At least one; or else what is missing.
absl::StatusOr<int> CountCudaGpus();

absl::StatusOr<std::shared_ptr<Gpu>> OpenCudaGpu(int index, std::span<const Program> programs);

// The first error of a card after which only a new process can use any card, if there was one.
absl::Status CudaFailure();

// For people: "13.0", or "none".
std::string CudaVersion();
// The latest CUDA that the driver serves, in the same form.
std::string DriverVersion();

}  // namespace nqueens::simt
