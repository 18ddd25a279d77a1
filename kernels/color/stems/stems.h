// The color kernel for record sizes: row sets share the placements of their inner rows, and the
// last two queens are counted, never placed. See docs/stem-method.md.
#pragma once

#include <memory>

#include "kernels/color/stems/pass.h"
#include "kernels/kernel.h"

namespace nqueens::color::stems {

// It counts the clusters cut.
std::unique_ptr<Kernel> MakeStemsKernel(const KernelOptions& options, Pass pass = Pass::kFirst);

}  // namespace nqueens::color::stems
