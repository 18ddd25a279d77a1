// The color kernel for record sizes; see docs/reference/stem-method.md, and plain_stems.cc for a
// short version.
//
// Backtracking pays for every leaf of every table, and neighboring row sets repeat nearly all of
// each other's work. Here they share the placements of their inner rows, and the last two queens
// are counted, never placed.
#pragma once

#include <memory>

#include "kernels/color/stems/pass.h"
#include "kernels/kernel.h"

namespace nqueens::color::stems {

// It counts the cuts that have units, and excerpts.
std::unique_ptr<Kernel> MakeStemsKernel(const KernelOptions& options, Pass pass = Pass::kFirst);

}  // namespace nqueens::color::stems
