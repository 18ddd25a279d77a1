#include "kernels/turn/turn_kernels.h"

#include <algorithm>

#include "kernels/tree/tree_kernel.h"
#include "kernels/turn/turn_tree.h"

namespace nqueens::turn {
namespace {

uint64_t CountWithMasks(const TurnTree& turns, const TurnTree::Node& node, tree::Budget& budget) {
  if (turns.IsFull(node)) return 1;
  uint64_t count = 0;
  for (ColumnSet moves = turns.Moves(node); moves != 0 && budget.Spend(tree::kTrySquareEffort);
       moves &= moves - 1) {
    count += CountWithMasks(turns, turns.After(node, FirstColumn(moves)), budget);
  }
  return count;
}

// Follows `path`, and then tries every column.
uint64_t CountPlainly(const TurnTree& turns, std::string_view path, std::vector<Square>& queens,
                      tree::Budget& budget) {
  const int n = turns.board().n();
  if (std::ssize(queens) == n) return 1;
  const auto is_safe = [&](Square square) {
    return turns.board().IsOpen(square) && std::ranges::none_of(queens, [&](Square queen) {
             return AttackEachOther(queen, square);
           });
  };
  int row = 0;
  while (std::ranges::count(queens, row, &Square::row) != 0) ++row;
  const size_t before = queens.size();
  uint64_t count = 0;
  for (int column = 0; column < n && budget.Spend(tree::kTrySquareEffort); ++column) {
    if ((!path.empty() && column != path.front()) || !is_safe({row, column})) continue;
    const std::vector<Square> orbit = turns.OrbitOf({row, column});
    for (const Square image : orbit) {
      if (is_safe(image)) queens.push_back(image);
    }
    if (queens.size() == before + orbit.size()) {
      count += CountPlainly(turns, path.substr(path.empty() ? 0 : 1), queens, budget);
    }
    queens.resize(before);
  }
  return count;
}

std::unique_ptr<Kernel> MakeTurnKernel(uint64_t (*count)(const TurnTree&, const tree::Path&,
                                                         tree::Budget&),
                                       const KernelOptions& options) {
  const auto make_counter = [count](const Problem& problem) {
    const auto turns = std::make_shared<const TurnTree>(problem);
    return tree::Counter{turns, [count, turns](const tree::Path& path, tree::Budget& budget) {
                           return count(*turns, path, budget);
                         }};
  };
  return tree::MakeTreeKernel(make_counter, options);
}

}  // namespace

std::unique_ptr<Kernel> MakeOrbitKernel(const KernelOptions& options) {
  return MakeTurnKernel(
      [](const TurnTree& turns, const tree::Path& path, tree::Budget& budget) {
        return CountWithMasks(turns, turns.NodeAt(path), budget);
      },
      options);
}

std::unique_ptr<Kernel> MakePlainOrbitKernel(const KernelOptions& options) {
  return MakeTurnKernel(
      [](const TurnTree& turns, const tree::Path& path, tree::Budget& budget) {
        std::vector<Square> queens;
        return CountPlainly(turns, path, queens, budget);
      },
      options);
}

}  // namespace nqueens::turn
