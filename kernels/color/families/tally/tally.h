// The plain color kernel: visit each one-color placement, and add one to its table entry.
#pragma once

#include <memory>

#include "kernels/color/families/table.h"

namespace nqueens::color {

std::unique_ptr<Kernel> MakeTallyKernel(const KernelOptions& options);

// Adds one color's leaves to its table; or only some, if it is stopped.
void TallyTable(const Strip& strip, Color color, const StopSignal& stop, Table& table);

// Sums one strip of each term of a family. Its counters are 64 bits wide, and centuries from full:
// narrower kernels fall back on it.
absl::StatusOr<Count> TallyStrips(std::span<const Strip> strips, const StopSignal& stop);

}  // namespace nqueens::color
