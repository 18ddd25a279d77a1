#include "kernels/turn/turn_tree.h"

namespace nqueens::turn {

TurnTree::TurnTree(const Problem& problem)
    : board_(problem),
      turn_(problem.method == Method::kHalfTurn ? kHalfTurn : kQuarterTurn),
      allowed_(problem.n) {
  for (int row = 0; row < problem.n; ++row) {
    for (int column = 0; column < problem.n; ++column) {
      const Square first = {row, column};
      Node orbit;
      bool is_allowed = true;
      for (const Square queen : OrbitOf(first)) {
        is_allowed &= board_.IsOpen(queen) && (queen == first || !AttackEachOther(queen, first));
        const Diagonals bit = OnlyColumn(queen.column);
        orbit = Merge(orbit, {uint64_t{1} << queen.row, OnlyColumn(queen.column), bit << queen.row,
                              bit << (63 - queen.row)});
      }
      orbits_.push_back(orbit);
      if (is_allowed) allowed_[row] |= OnlyColumn(column);
    }
  }
  // Orbits have four queens, but for one in the center: other sizes need no search.
  if (problem.method == Method::kQuarterTurn && problem.n % 4 > 1) allowed_[0] = 0;
}

std::vector<Square> TurnTree::OrbitOf(Square square) const {
  std::vector<Square> orbit;
  do {
    orbit.push_back(square);
    square = turn_.Apply(square, board_.n());
  } while (square != orbit.front());
  return orbit;
}

TurnTree::Node TurnTree::NodeAt(const tree::Path& path) const {
  Node node;
  for (const char column : path) node = After(node, static_cast<uint8_t>(column));
  return node;
}

std::vector<tree::Step> TurnTree::Branches(const tree::Path& path) const {
  return tree::StepsIn(Moves(NodeAt(path)));
}

Weight TurnTree::Probe(const tree::Path& path, tree::Random& random) const {
  double width = 1;
  double nodes = 1;
  Node node = NodeAt(path);
  while (const ColumnSet moves = Moves(node)) {
    width *= std::popcount(moves);
    nodes += width;
    node = After(node, tree::RandomMember(moves, random));
  }
  return tree::kTurnNodeCost * nodes;
}

}  // namespace nqueens::turn
