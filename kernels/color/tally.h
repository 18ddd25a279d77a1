// The plain color kernel: visit each one-color placement, and add one to its table entry.
#pragma once

#include <memory>

#include "kernels/color/term_kernel.h"

namespace nqueens::color {

std::unique_ptr<Kernel> MakeTallyKernel(const KernelOptions& options);

// The strip's weighted sum, without its orbit size. Its counters are 64 bits wide, and centuries
// from full: narrower kernels fall back on it.
absl::StatusOr<Count> TallyStrip(const Strip& strip, const StopSignal& stop);

}  // namespace nqueens::color
