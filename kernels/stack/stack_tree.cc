#include "kernels/stack/stack_tree.h"

#include <algorithm>
#include <cmath>

namespace nqueens::stack {

StackTree::Node StackTree::NodeAt(const tree::Path& path) const {
  Node node = {{}, layers_.empty()};
  for (const LayerId layer : StepsOf(path)) node = After(node, layer);
  return node;
}

std::vector<LayerId> StackTree::Moves(const Node& node) const {
  const int n = layers_.n();
  std::vector<LayerId> moves;
  if (node.stack.empty()) {
    for (LayerId layer = 0; layer < layers_.size() && layers_.ColumnsOf(layer)[0] == 0; ++layer) {
      if (layers_.LeastImage(layer) == layer) moves.push_back(layer);
    }
    return moves;
  }
  std::array<uint32_t, size_t{kMaxStackSize}* kMaxStackSize> coverers = {};
  for (int square = 0; square < n * n; ++square) {
    if (node.taken.Covers(square)) coverers[square] = UINT32_MAX;
  }
  for (const LayerId layer : node.candidates) {
    for (int row = 0; row < n; ++row) ++coverers[row * n + layers_.ColumnsOf(layer)[row]];
  }
  const auto rarest = static_cast<int>(
      std::min_element(coverers.begin(), coverers.begin() + n * n) - coverers.begin());
  for (const LayerId layer : node.candidates) {
    if (layers_.FootprintOf(layer).Covers(rarest)) moves.push_back(layer);
  }
  return moves;
}

StackTree::Node StackTree::After(const Node& node, LayerId layer) const {
  Node child = {node.stack, node.taken.With(layers_.FootprintOf(layer))};
  child.stack.push_back(layer);
  const auto consider = [&](LayerId other) {
    if (child.taken.Admits(layers_.FootprintOf(other))) child.candidates.push_back(other);
  };
  for (const LayerId other : node.candidates) consider(other);
  for (LayerId other = layer; node.stack.empty() && other < layers_.size(); ++other) {
    if (layers_.LeastImage(other) >= layer) consider(other);
  }
  return child;
}

std::vector<std::vector<LayerId>> StackTree::Represented(std::vector<LayerId> stack) const {
  std::sort(stack.begin(), stack.end());
  std::vector<std::vector<LayerId>> orbit = layers_.OrbitOf(stack);
  if (orbit.front() != stack) orbit.clear();
  return orbit;
}

Weight StackTree::Probe(const tree::Path& path, tree::Random& random) const {
  constexpr Weight kNodeCost = 4e-8;
  constexpr Weight kCandidateCost = 1.5e-9;
  double width = 1;
  Weight cost = kNodeCost;
  for (Node node = NodeAt(path);;) {
    const std::vector<LayerId> moves = Moves(node);
    if (moves.empty()) return cost;
    width *= static_cast<double>(moves.size());
    cost += width * (kNodeCost + kCandidateCost * static_cast<double>(node.candidates.size()));
    node = After(node, moves[random() % moves.size()]);
  }
}

double StackTree::MostSolutions(size_t length) const {
  const size_t depth = length / step_bytes();
  return 8 * std::pow(layers_.size() + 1, layers_.n() - static_cast<double>(depth));
}

}  // namespace nqueens::stack
