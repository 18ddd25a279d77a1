// The cover kernel on a GPU, real or emulated. See docs/reference/stack-method.md.
#pragma once

#include <memory>

#include "kernels/kernel.h"
#include "kernels/simt/gpu.h"

namespace nqueens::stack::gpu {

// The device rules out the nodes that have no stack, and the calling thread counts the few others.
std::unique_ptr<Kernel> MakeGpuCoverKernel(std::shared_ptr<simt::Gpu> device,
                                           const KernelOptions& options);

}  // namespace nqueens::stack::gpu
