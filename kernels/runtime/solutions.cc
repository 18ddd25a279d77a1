#include "kernels/solutions.h"

#include <algorithm>

#include "kernels/base/status_macros.h"
#include "kernels/completion/solutions.h"
#include "kernels/methods.h"
#include "kernels/search/solutions.h"
#include "kernels/stack/stack_kernels.h"
#include "kernels/turn/turn_tree.h"

namespace nqueens {
namespace {

// `solution` has the queens of `node`.
bool WalkTurns(const turn::TurnTree& turns, const turn::TurnTree::Node& node, Solution& solution,
               const SolutionVisitor& visit) {
  if (turns.IsFull(node)) return visit(solution);
  for (ColumnSet moves = turns.Moves(node); moves != 0; moves &= moves - 1) {
    for (const Square queen : turns.OrbitOf({std::countr_one(node.rows), FirstColumn(moves)}))
      solution[queen.row] = queen.column;
    if (!WalkTurns(turns, turns.After(node, FirstColumn(moves)), solution, visit)) return false;
  }
  return true;
}

using Orbit = std::vector<std::vector<stack::LayerId>>;

// It keeps the order of the tree, and lets the fast search tell which branches are worth a walk.
bool WalkStacks(const stack::StackTree& stacks, const stack::StackTree::Node& node,
                const std::function<bool(const Orbit&)>& visit) {
  if (std::ssize(node.stack) == stacks.layers().n()) {
    const Orbit orbit = stacks.Represented(node.stack);
    return orbit.empty() || visit(orbit);
  }
  bool has_any = node.stack.size() < 2;
  StopSignal found;
  tree::Budget ample(INT64_MAX, found);
  if (!has_any) {
    stack::SearchByCover(stacks, node, ample, [&](const std::vector<stack::LayerId>&) {
      has_any = true;
      found.Stop();
    });
  }
  return !has_any || std::ranges::all_of(stacks.Moves(node), [&](stack::LayerId layer) {
    return WalkStacks(stacks, stacks.After(node, layer), visit);
  });
}

absl::Status WalkOrbits(const Problem& problem, const Subtotals* only_in,
                        const std::function<bool(const Orbit&)>& visit) {
  RETURN_IF_ERROR(CheckProblem({.n = problem.n,
                                .method = Method::kStack,
                                .blocked = problem.blocked,
                                .first_square = problem.first_square}));
  const stack::StackTree stacks(problem);
  if (only_in == nullptr || problem.n < 2) {
    WalkStacks(stacks, stacks.NodeAt(""), visit);
    return absl::OkStatus();
  }
  for (const auto& [section, count] : *only_in) {
    // This leaves out a section that the tree does not have.
    for (const tree::Path& path : stacks.Cover({tree::SpanOf(stacks.PathOf(section).value())})) {
      if (!WalkStacks(stacks, stacks.NodeAt(path), visit)) return absl::OkStatus();
    }
  }
  return absl::OkStatus();
}

std::vector<Solution> SolutionsOf(int n, const std::vector<stack::LayerId>& ids) {
  std::vector<Solution> layers;
  for (const stack::LayerId id : ids) {
    const stack::Layers::Columns& columns = stack::Layers::Of(n).ColumnsOf(id);
    layers.emplace_back(columns.begin(), columns.begin() + n);
  }
  return layers;
}

}  // namespace

absl::Status VisitSolutions(const Problem& problem, const SolutionVisitor& visit) {
  if (problem.method == Method::kStack)
    return absl::InvalidArgumentError("VisitStacks lists stacks");
  if (IsExcerpt(problem))
    return absl::InvalidArgumentError("an excerpt is a part of a sum, not a set of solutions");
  const int n = problem.n;
  const bool is_flat = problem.method <= Method::kSearch;
  const bool is_large =
      is_flat && problem.blocked.empty() && n > kMaxBoardSize && n <= kMaxCompletionSize;
  if (is_large && (problem.wanted != Wanted::kUnique)) {
    completion::VisitLargeBoard(n, visit);
    return absl::OkStatus();
  }
  // How a flat board would be counted is of no matter here.
  Problem listed = is_flat ? Problem{.n = n,
                                     .method = Method::kSearch,
                                     .blocked = problem.blocked,
                                     .wanted = problem.wanted}
                           : problem;
  if (is_large && n <= kMaxConstrainedSize) listed.blocked.resize(n);
  RETURN_IF_ERROR(CheckProblem(listed));
  if (is_flat) {
    search::VisitSolutions(listed, visit);
  } else if (problem.method == Method::kCompletion) {
    completion::VisitCompletions(listed, visit);
  } else {
    Solution solution(n);
    WalkTurns(turn::TurnTree(listed), {}, solution, visit);
  }
  return absl::OkStatus();
}

absl::Status VisitStacks(const Problem& problem,
                         const std::function<bool(std::span<const Solution>)>& visit) {
  const auto visit_orders = [&](const std::vector<stack::LayerId>& ids) {
    std::vector<Solution> layers = SolutionsOf(problem.n, ids);
    do {
      if (!visit(layers)) return false;
    } while (problem.wanted != Wanted::kUnordered &&
             std::next_permutation(layers.begin(), layers.end()));
    return true;
  };
  return WalkOrbits(problem, nullptr,
                    [&](const Orbit& orbit) { return std::ranges::all_of(orbit, visit_orders); });
}

absl::Status VisitStackOrbits(
    const Problem& problem, const Subtotals* only_in,
    const std::function<bool(std::span<const Solution>, int orbit_size)>& visit) {
  return WalkOrbits(problem, only_in, [&](const Orbit& orbit) {
    return visit(SolutionsOf(problem.n, orbit.front()), static_cast<int>(orbit.size()));
  });
}

}  // namespace nqueens
