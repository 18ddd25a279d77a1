#pragma once

#include <memory>

#include "kernels/kernel.h"
#include "kernels/search/gpu/arguments.h"
#include "kernels/simt/gpu.h"

namespace nqueens::search::gpu {

// Whether lanes take new states as they finish, and thin warps are repacked. Without, a warp holds
// 32 states until the last is done, as in the paper; that is kept for comparison.
enum class Refill : uint8_t { kOn, kOff };

// `program` is kLightProgram or kFullProgram. Boards have at most kMaxRows rows.
std::unique_ptr<Kernel> MakeGpuSearchKernel(std::shared_ptr<simt::Gpu> device, const char* program,
                                            const KernelOptions& options,
                                            Refill refill = Refill::kOn);

}  // namespace nqueens::search::gpu
