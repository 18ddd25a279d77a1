// Counts the completions of a wide board; see docs/search-method.md.
#pragma once

#include <memory>

#include "kernels/completion/residue.h"
#include "kernels/tree/tree_kernel.h"

namespace nqueens::completion {

// These are void if the budget runs out. The first always branches on the row or column with the
// fewest squares, in vectors; the second is its oracle.
uint64_t CountByTightestLine(const Residue& residue, tree::Budget& budget);
uint64_t CountByTightestRow(const Residue& residue, tree::Budget& budget);

// About what CountByTightestLine takes for each queen that it places.
inline constexpr Weight kNodeCost = 4e-9;

std::unique_ptr<Planner> MakeCompletionPlanner(const Problem& problem);
std::unique_ptr<Kernel> MakeCompletionKernel(uint64_t (*count)(const Residue&, tree::Budget&),
                                             const KernelOptions& options);

}  // namespace nqueens::completion
