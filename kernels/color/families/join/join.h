// The color kernel for small boards; see docs/reference/color-method.md.
//
// Backtracking places a color's second class anew under every placement of its first. But the two
// share no row or column, so each can be listed once. A table entry is then a number of pairs that
// share no diagonal, and bit-sliced vectors count those in bulk.
#pragma once

#include <cstdint>
#include <memory>

#include "kernels/kernel.h"

namespace nqueens::color {

std::unique_ptr<Kernel> MakeJoinKernel(const KernelOptions& options);

// The same kernel with counters that are full after `headroom` additions, to test overflow.
std::unique_ptr<Kernel> MakeJoinKernelWithHeadroom(const KernelOptions& options, uint16_t headroom);

}  // namespace nqueens::color
