#include "kernels/methods.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/color/color_planner.h"
#include "kernels/search/search_tree.h"
#include "kernels/status_macros.h"
#include "kernels/tree/tree_planner.h"
#include "kernels/turn/turn_tree.h"

namespace nqueens {

namespace {

absl::Status CheckProblem(const Problem& problem) {
  const bool is_constrained = !problem.blocked.empty();
  const int largest = is_constrained ? kMaxConstrainedSize : kMaxBoardSize;
  if (problem.n < 0 || problem.n > largest) {
    return absl::InvalidArgumentError(
        absl::StrCat("N must be from 0 to ", largest, ", not ", problem.n));
  }
  if (is_constrained && (std::ssize(problem.blocked) != problem.n ||
                         std::ranges::max(problem.blocked) > AllColumns(problem.n))) {
    return absl::InvalidArgumentError("the blocked squares must be N rows of N columns");
  }
  if (problem.method != Method::kColor && (problem.chunk || problem.row_set)) {
    return absl::InvalidArgumentError("chunks and row sets are slices of the color method only");
  }
  if (problem.method == Method::kColor && is_constrained) {
    return absl::InvalidArgumentError(
        "the color method counts only full boards; use the search method");
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Planner>> MakePlanner(const Problem& problem) {
  RETURN_IF_ERROR(CheckProblem(problem));
  switch (problem.method) {
    case Method::kColor:
      return color::MakeColorPlanner(problem);
    case Method::kSearch:
      return search::MakeSearchPlanner(problem);
    case Method::kHalfTurn:
    case Method::kQuarterTurn:
      return tree::MakeTreePlanner(std::make_shared<turn::TurnTree>(problem));
    case Method::kStack:
      break;
  }
  return absl::InvalidArgumentError("unknown method");
}

}  // namespace nqueens
