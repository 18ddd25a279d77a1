#include "kernels/methods.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "kernels/color/clusters/cluster_planner.h"
#include "kernels/color/clusters/clustering.h"
#include "kernels/color/families/family_planner.h"
#include "kernels/color/frames/frame_planner.h"
#include "kernels/completion/completion.h"
#include "kernels/search/search_tree.h"
#include "kernels/stack/stack_tree.h"
#include "kernels/tree/tree_planner.h"
#include "kernels/turn/turn_tree.h"

namespace nqueens {

namespace {

absl::Status CheckBoard(const Problem& problem) {
  const bool is_constrained = !problem.blocked.empty();
  const bool is_stack = problem.method == Method::kStack;
  const int largest = is_stack         ? stack::kMaxStackSize
                      : is_constrained ? kMaxConstrainedSize
                                       : kMaxBoardSize;
  if (problem.n < 0 || problem.n > largest) {
    return absl::InvalidArgumentError(absl::StrCat("N must be from 0 to ", largest,
                                                   is_stack         ? " in 3D"
                                                   : is_constrained ? ""
                                                                    : " on a full board",
                                                   ", not ", problem.n));
  }
  if (is_constrained && (std::ssize(problem.blocked) != problem.n ||
                         std::ranges::max(problem.blocked) > AllColumns(problem.n))) {
    return absl::InvalidArgumentError("the blocked squares must be N rows of N columns");
  }
  if (problem.first_square != 0 &&
      (!is_stack || problem.first_square < 0 || problem.first_square >= problem.n * problem.n))
    return absl::InvalidArgumentError(
        "only a count of stacks has a first square, and that is on its board");
  if (is_constrained && (is_stack || IsExcerpt(problem))) {
    return absl::InvalidArgumentError("stacks and excerpts are counted on only full boards");
  }
  if (IsConstrainedColor(problem) && problem.n > kMaxBoardSize) {
    return absl::InvalidArgumentError(absl::StrCat("the color method counts boards of up to ",
                                                   kMaxBoardSize,
                                                   " rows; larger ones need the search method"));
  }
  return absl::OkStatus();
}

absl::Status CheckPlaces(const Problem& problem) {
  const auto are_places = [&](const std::vector<int>& places) {
    return std::ssize(places) == (problem.width == 0 ? 0 : problem.n) &&
           std::ranges::adjacent_find(places, std::greater_equal()) == places.end() &&
           (places.empty() || (places.front() >= 0 && places.back() < problem.width));
  };
  const int widest = problem.method == Method::kCompletion ? kMaxCompletionSize : 0;
  if (problem.width >= 0 && problem.width <= widest && are_places(problem.row_places) &&
      are_places(problem.column_places)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("only a completion has a width, of at most ", kMaxCompletionSize,
                   ", and N rising places within it for its rows and its columns"));
}

absl::Status CheckWanted(const Problem& problem) {
  const auto refuse = [](bool is_bad, const char* reason) {
    return is_bad ? absl::InvalidArgumentError(reason) : absl::OkStatus();
  };
  RETURN_IF_ERROR(refuse(IsExcerpt(problem) && problem.method != Method::kColor,
                         "chunks, row sets and white rows are excerpts of the color method only"));
  switch (problem.wanted) {
    case Wanted::kUnique:
      return refuse(IsExcerpt(problem) || problem.method > Method::kSearch,
                    "unique solutions can be counted only for a whole, flat board");
    case Wanted::kByColumn:
    case Wanted::kBySquare:
      return refuse(IsExcerpt(problem) || problem.method > Method::kSearch,
                    "only a whole, flat board can be counted by column or by square");
    case Wanted::kUnordered:
      return refuse(problem.method != Method::kStack, "only 3D stacks can be unordered");
    case Wanted::kAll:
      break;
  }
  return absl::OkStatus();
}

absl::Status CheckCut(const Problem& problem) {
  const std::string cut(NameOf(problem.cut));
  if (HasUnits(problem.cut) && (!HasCut(problem) || problem.has_plain_terms))
    return absl::InvalidArgumentError("only a whole color count can have the cut " + cut);
  if (!CanCut(problem.n, problem.cut)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the cut ", cut, " is for even N up to ", kMaxFramedSize, ", not ", problem.n,
                     "; use clusters, or transposed for a second count"));
  }
  if (FirstCountOf(problem.cut) == Cut::kClusters)
    return color::CheckOuterLines(problem.n, problem.outer_lines);
  return problem.outer_lines == 0
             ? absl::OkStatus()
             : absl::InvalidArgumentError("only the clusters cut has outer lines");
}

}  // namespace

absl::Status CheckProblem(const Problem& problem) {
  RETURN_IF_ERROR(CheckBoard(problem));
  RETURN_IF_ERROR(CheckPlaces(problem));
  RETURN_IF_ERROR(CheckWanted(problem));
  RETURN_IF_ERROR(CheckCut(problem));
  return problem.method == Method::kColor ? color::CheckExcerpt(problem) : absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const Planner>> MakePlanner(const Problem& problem) {
  RETURN_IF_ERROR(CheckProblem(problem));
  switch (problem.method) {
    case Method::kColor:
      if (FirstCountOf(problem.cut) == Cut::kFrames)
        return color::frames::MakeFramePlanner(problem);
      return HasUnits(problem.cut) ? color::MakeClusterPlanner(problem)
                                   : color::MakeFamilyPlanner(problem);
    case Method::kSearch:
      return search::MakeSearchPlanner(problem);
    case Method::kHalfTurn:
    case Method::kQuarterTurn:
      return tree::MakeTreePlanner(std::make_shared<turn::TurnTree>(problem));
    case Method::kCompletion:
      return completion::MakeCompletionPlanner(problem);
    case Method::kStack:
      return tree::MakeTreePlanner(std::make_shared<stack::StackTree>(problem));
  }
  return absl::InvalidArgumentError("unknown method");
}

}  // namespace nqueens
