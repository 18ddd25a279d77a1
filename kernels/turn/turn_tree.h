// Solutions that a half or quarter turn maps to themselves. Their numbers give the count of unique
// solutions, and check a full count; see docs/reference/trust.md.
#pragma once

#include <cmath>
#include <vector>

#include "kernels/base/checked.h"
#include "kernels/board/board.h"
#include "kernels/tree/tree.h"

namespace nqueens::turn {

// A step is the column of the queen in the first row that has none. Its images come with it.
class TurnTree final : public tree::Tree {
 public:
  using Diagonals = unsigned __int128;

  struct Node {
    uint64_t rows = 0;
    ColumnSet columns = 0;
    Diagonals rising = 0;
    Diagonals falling = 0;
  };

  explicit TurnTree(const Problem& problem);

  std::vector<tree::Step> Branches(const tree::Path& path) const override;
  bool IsSolution(const tree::Path& path) const override { return IsFull(NodeAt(path)); }
  Weight Probe(const tree::Path& path, tree::Random& random) const override;
  double MostSolutions(size_t length) const override {
    return std::tgamma(board_.n() + 1 - static_cast<double>(length));
  }

  const Board& board() const { return board_; }
  // A square and its images, without repeats.
  std::vector<Square> OrbitOf(Square square) const;

  Node NodeAt(const tree::Path& path) const;
  bool IsFull(const Node& node) const { return node.rows == AllColumns(board_.n()); }

  // The queens so far are symmetric, so if they leave a square alone they leave its images too.
  ColumnSet Moves(const Node& node) const {
    if (IsFull(node)) return 0;
    const int row = std::countr_one(node.rows);
    return allowed_[row] & ~node.columns &
           ~static_cast<ColumnSet>(node.rising >> row | node.falling >> (63 - row));
  }

  Node After(const Node& node, int column) const {
    NQUEENS_ASSERT((Moves(node) & OnlyColumn(column)) != 0);
    return Merge(node, orbits_[std::countr_one(node.rows) * board_.n() + column]);
  }

 private:
  static Node Merge(const Node& one, const Node& other) {
    return {one.rows | other.rows, one.columns | other.columns, one.rising | other.rising,
            one.falling | other.falling};
  }

  Board board_;
  Symmetry turn_;
  std::vector<ColumnSet> allowed_;  // Squares whose orbits are open, and at peace.
  std::vector<Node> orbits_;
};

}  // namespace nqueens::turn
