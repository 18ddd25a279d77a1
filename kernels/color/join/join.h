// The fast color kernel: a table entry is a number of pairs of half placements, and bit-sliced
// vectors count those in bulk. See docs/color-method.md.
#pragma once

#include <cstdint>
#include <memory>

#include "kernels/kernel.h"

namespace nqueens::color {

std::unique_ptr<Kernel> MakeJoinKernel(const KernelOptions& options);

// The same kernel with counters that are full after `headroom` additions, to test overflow.
std::unique_ptr<Kernel> MakeJoinKernelWithHeadroom(const KernelOptions& options, uint16_t headroom);

}  // namespace nqueens::color
