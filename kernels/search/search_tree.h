#pragma once

#include <memory>
#include <vector>

#include "kernels/search/state.h"
#include "kernels/tree/tree.h"

namespace nqueens::search {

// The tree of partial placements; docs/reference/search-method.md defines its paths.
//
// A solution has one queen on each edge, and a symmetry of the board moves these among themselves.
// So if the board has any, the first four steps place this *ring*, only the least ring of an orbit
// is a node, and all that lies below it counts once for each ring of the orbit.
class SearchTree final : public tree::Tree {
 public:
  static constexpr size_t kRingSteps = 4;

  struct Node {
    Lines lines;
    uint64_t filled_rows = 0;
    std::array<uint8_t, kRingSteps> ring = {};
  };

  explicit SearchTree(const Problem& problem);

  std::vector<tree::Step> Branches(const tree::Path& path) const override;
  bool IsSolution(const tree::Path& path) const override;
  Weight Probe(const tree::Path& path, tree::Random& random) const override;
  double MostSolutions(size_t length) const override;
  size_t least_length() const override { return has_ring_ ? kRingSteps : 0; }

  const Board& board() const { return board_; }
  // The order in which rows are filled: the fewest open squares first, then from the center out.
  const std::vector<int>& row_order() const { return row_order_; }

  Node NodeAt(const tree::Path& path) const;
  State StateOf(const Node& node) const;
  // How many solutions each one below the node stands for. Its ring must be complete.
  int WeightOf(const Node& node) const { return has_ring_ ? OrbitSize(node) : 1; }

  // Whether propagation would save more than it costs. From then on, probes assume the better way.
  bool ChoosePropagation();

 private:
  Square RingSquare(size_t step, int place) const;
  uint64_t RingBranches(Node node, size_t step) const;
  // Zero unless the node's ring is the least of its orbit.
  int OrbitSize(const Node& node) const;
  ColumnSet OpenIn(const Node& node, int row) const {
    return board_.OpenIn(row) & ~node.lines.AttacksIn(row);
  }

  Board board_;
  std::vector<Symmetry> symmetries_;
  bool has_ring_;
  std::vector<int> row_order_;
  bool propagates_ = false;
};

std::unique_ptr<Planner> MakeSearchPlanner(const Problem& problem);

}  // namespace nqueens::search
