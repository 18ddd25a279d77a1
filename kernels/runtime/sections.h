// What the subtotals of a whole count tell. Its problem has a cut with units.
#pragma once

#include <map>

#include "absl/status/statusor.h"
#include "kernels/problem.h"
#include "kernels/subtotals.h"

namespace nqueens {

// DataLoss unless each section has a whole number of solutions.
absl::Status CheckSections(const Problem& problem, const Subtotals& subtotals);

// How many solutions have each number of white queens. Every cut must give the same.
absl::StatusOr<std::map<int, Count>> SolutionsByWhiteQueens(const Problem& problem,
                                                            const Subtotals& subtotals);

}  // namespace nqueens
