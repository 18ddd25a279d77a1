#include "kernels/search/search_tree.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/search/propagation.h"
#include "kernels/tree/tree_planner.h"

namespace nqueens::search {
namespace {

using tree::kBitmaskNodeCost;
using tree::kPropagationNodeCost;

double ProbeTopDown(const State& unsorted, tree::Random& random) {
  const State state = unsorted.TopDown();
  Lines lines;
  double width = 1;
  double nodes = 1;
  for (int i = 0; i < state.size; ++i) {
    const ColumnSet open = state.open[i] & ~lines.AttacksIn(state.rows[i]);
    if (open == 0) break;
    width *= std::popcount(open);
    nodes += width;
    lines = lines.With(state.rows[i], OnlyColumn(tree::RandomMember(open, random)));
  }
  return nodes;
}

double ProbePropagation(State state, tree::Random& random) {
  double width = 1;
  double nodes = 1;
  while (Propagate(state) && state.size > 0) {
    const int tightest = TightestRow(state);
    width *= std::popcount(state.open[tightest]);
    nodes += width;
    PlaceQueen(state, tightest, OnlyColumn(tree::RandomMember(state.open[tightest], random)));
  }
  return nodes;
}

}  // namespace

SearchTree::SearchTree(const Problem& problem)
    : board_(problem),
      symmetries_(board_.Symmetries()),
      has_ring_(problem.n >= 4 && symmetries_.size() > 1),
      row_order_(problem.n) {
  const auto rank = [&](int row) {
    return std::tuple(std::popcount(board_.OpenIn(row)), std::abs(2 * row + 1 - problem.n), row);
  };
  std::iota(row_order_.begin(), row_order_.end(), 0);
  std::sort(row_order_.begin(), row_order_.end(),
            [&](int left, int right) { return rank(left) < rank(right); });
}

Square SearchTree::RingSquare(size_t step, int place) const {
  const int edge = step % 2 == 0 ? 0 : board_.n() - 1;
  return step < 2 ? Square{edge, place} : Square{place, edge};
}

SearchTree::Node SearchTree::NodeAt(const tree::Path& path) const {
  Node node;
  auto next_row = row_order_.begin();
  for (size_t step = 0; step < path.size(); ++step) {
    const auto place = static_cast<uint8_t>(path[step]);
    Square queen;
    if (step < least_length()) {
      node.ring[step] = place;
      queen = RingSquare(step, place);
    } else {
      while ((node.filled_rows >> *next_row & 1) != 0) ++next_row;
      queen = {*next_row, place};
    }
    node.lines = node.lines.With(queen.row, OnlyColumn(queen.column));
    node.filled_rows |= uint64_t{1} << queen.row;
  }
  return node;
}

State SearchTree::StateOf(const Node& node) const {
  State state;
  state.n = board_.n();
  state.free_columns = AllColumns(state.n) & ~node.lines.columns;
  for (const int row : row_order_) {
    if ((node.filled_rows >> row & 1) != 0) continue;
    state.rows[state.size] = static_cast<uint8_t>(row);
    state.open[state.size++] = OpenIn(node, row);
  }
  return state;
}

int SearchTree::OrbitSize(const Node& node) const {
  const int last = board_.n() - 1;
  int fixing = 1;
  for (size_t i = 1; i < symmetries_.size(); ++i) {
    std::array<uint8_t, kRingSteps> image = {};
    for (size_t step = 0; step < kRingSteps; ++step) {
      const Square queen = symmetries_[i].Apply(RingSquare(step, node.ring[step]), board_.n());
      if (queen.row % last == 0) image[queen.row / last] = static_cast<uint8_t>(queen.column);
      if (queen.column % last == 0)
        image[2 + queen.column / last] = static_cast<uint8_t>(queen.row);
    }
    if (image < node.ring) return 0;
    fixing += image == node.ring ? 1 : 0;
  }
  return static_cast<int>(symmetries_.size()) / fixing;
}

uint64_t SearchTree::RingBranches(Node node, size_t step) const {
  const int n = board_.n();
  uint64_t places = 0;
  for (int place = 0; place < n; ++place) {
    const Square square = RingSquare(step, place);
    // A queen in a corner stands on two edges.
    const bool is_placed = step >= 2 && (square == RingSquare(0, node.ring[0]) ||
                                         square == RingSquare(1, node.ring[1]));
    const bool is_free = (node.filled_rows >> square.row & 1) == 0 &&
                         (OpenIn(node, square.row) >> square.column & 1) != 0;
    if (!is_placed && !is_free) continue;
    node.ring[step] = static_cast<uint8_t>(place);
    // With all eight symmetries, the least ring starts with the queen that is nearest a corner.
    if (symmetries_.size() == 8 && std::min(place, n - 1 - place) < node.ring[0]) continue;
    if (step + 1 < kRingSteps || OrbitSize(node) != 0) places |= uint64_t{1} << place;
  }
  return places;
}

std::vector<tree::Step> SearchTree::Branches(const tree::Path& path) const {
  const Node node = NodeAt(path);
  if (path.size() < least_length()) return tree::StepsIn(RingBranches(node, path.size()));
  for (const int row : row_order_) {
    if ((node.filled_rows >> row & 1) == 0) return tree::StepsIn(OpenIn(node, row));
  }
  return {};
}

bool SearchTree::IsSolution(const tree::Path& path) const {
  return path.size() >= std::max<size_t>(board_.n(), least_length()) &&
         NodeAt(path).filled_rows == AllColumns(board_.n());
}

Weight SearchTree::Probe(const tree::Path& path, tree::Random& random) const {
  if (path.size() < least_length()) {
    const uint64_t places = RingBranches(NodeAt(path), path.size());
    if (places == 0) return kBitmaskNodeCost;
    return std::popcount(places) *
           Probe(path + static_cast<char>(tree::RandomMember(places, random)), random);
  }
  const State state = StateOf(NodeAt(path));
  return propagates_ ? kPropagationNodeCost * ProbePropagation(state, random)
                     : kBitmaskNodeCost * ProbeTopDown(state, random);
}

// One step of a ring may place no queen.
double SearchTree::MostSolutions(size_t length) const {
  return 8 * std::tgamma(board_.n() + 2 - static_cast<double>(length));
}

// Probes that die early miss most of a tight board's top-down tree, so the doubt goes against it.
bool SearchTree::ChoosePropagation() {
  constexpr double kDoubt = 2;
  constexpr Weight kNegligible = 0.01;
  constexpr size_t kTopDownProbes = 512;
  constexpr size_t kPropagatingProbes = 64;
  propagates_ = false;
  const Weight without = tree::MeanProbe(*this, "", kTopDownProbes);
  propagates_ = true;
  propagates_ = tree::MeanProbe(*this, "", kPropagatingProbes) < kNegligible + kDoubt * without;
  return propagates_;
}

std::unique_ptr<Planner> MakeSearchPlanner(const Problem& problem) {
  auto search = std::make_shared<SearchTree>(problem);
  const bool propagates = !problem.blocked.empty() && search->ChoosePropagation();
  return tree::MakeTreePlanner(std::move(search), propagates ? "doublesweep" : "");
}

}  // namespace nqueens::search
