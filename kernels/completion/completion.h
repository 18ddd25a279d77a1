// Counts the completions of a wide board; see docs/reference/search-method.md.
#pragma once

#include <memory>

#include "kernels/tree/lines/tightest_line.h"

namespace nqueens::completion {

using tree::Residue;

// The oracle of tree::CountByTightestLine, in scalar code. Void if the budget runs out.
uint64_t CountByTightestRow(const Residue& residue, tree::Budget& budget);

std::unique_ptr<Planner> MakeCompletionPlanner(const Problem& problem);
std::unique_ptr<Kernel> MakeCompletionKernel(uint64_t (*count)(const Residue&, tree::Budget&),
                                             const KernelOptions& options);

}  // namespace nqueens::completion
