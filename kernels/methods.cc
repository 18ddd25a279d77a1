#include "kernels/methods.h"

#include "absl/strings/str_cat.h"
#include "kernels/color/color_planner.h"

namespace nqueens {

absl::StatusOr<std::shared_ptr<const Planner>> MakePlanner(const Problem& problem) {
  if (problem.n < 0 || problem.n > kMaxBoardSize) {
    return absl::InvalidArgumentError(
        absl::StrCat("N must be from 0 to ", kMaxBoardSize, ", not ", problem.n));
  }
  switch (problem.method) {
    case Method::kColor:
      return color::MakeColorPlanner(problem);
    case Method::kSearch:
      break;
  }
  return absl::InvalidArgumentError("unknown method");
}

}  // namespace nqueens
