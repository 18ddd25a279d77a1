#pragma once

#include <memory>

#include "kernels/color/families/gpu/step_plan.h"
#include "kernels/simt/gpu.h"

namespace nqueens::color::gpu {

// Entries have 2^log_entry_bits bits. A step in which one overflows is done again with 32.
std::unique_ptr<Kernel> MakeGpuColorKernel(std::shared_ptr<simt::Gpu> device, Filler filler,
                                           const KernelOptions& options,
                                           uint32_t log_entry_bits = 4);

}  // namespace nqueens::color::gpu
