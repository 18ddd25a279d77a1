// A campaign is counted in parts, each a problem of its own. Their sums give its answer, and check
// each other.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "kernels/count.h"
#include "kernels/problem.h"

namespace nqueens {

// Stored work names its part by index, so these lists never change. `problem` is a valid one.
std::vector<Problem> PartsOf(const Problem& problem);

struct Answer {
  Count count;
  // If they were wanted. The squares go row by row.
  std::vector<Count> by_column;
  std::vector<Count> by_square;
};

enum class Published : uint8_t { kMustMatch, kMayDiffer };

// From the sums of all parts. DataLoss, with the cause, if they fail a check.
absl::StatusOr<Answer> Conclude(const Problem& problem, std::span<const Count> sums,
                                Published published = Published::kMustMatch);

// The solutions found so far, whatever is wanted of them.
Count SolutionsIn(const Problem& problem, std::span<const Count> sums);
// The same with what a part of a count by frames has beyond whole solutions, as in "1234+5/12".
std::string ExactSolutionsIn(const Problem& problem, std::span<const Count> sums);

}  // namespace nqueens
