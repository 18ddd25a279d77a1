#include "kernels/stack/stack_tree.h"

#include <algorithm>
#include <cmath>

namespace nqueens::stack {

StackTree::StackTree(const Problem& problem)
    : layers_(Layers::Of(problem.n)),
      first_square_(problem.first_square),
      leaders_(layers_.size(), layers_.size()) {
  for (LayerId layer = 0; layer < layers_.size(); ++layer) {
    if (leaders_[layer] < layer || !layers_.FootprintOf(layer).Covers(problem.first_square))
      continue;
    for (int bits = 0; bits < 8; ++bits) leaders_[layers_.ImageOf(layer, {bits})] = layer;
  }
}

std::optional<Section> StackTree::SectionOf(const tree::Path& path) const {
  const std::vector<tree::Step> steps = StepsOf(path);
  return steps.size() < 2 ? std::nullopt : std::optional(steps[0] << 16 | steps[1]);
}

std::optional<tree::Path> StackTree::PathOf(Section section) const {
  const auto byte = [&](int shift) { return static_cast<char>(section >> shift); };
  return tree::Path{0, byte(24), byte(16), 0, byte(8), byte(0)};
}

// Paths that are asked for one after another share most of their nodes, whose lists are long. So
// each thread keeps those on its latest way.
StackTree::Stop& StackTree::StopAt(const tree::Path& path) const {
  thread_local std::pair<int, int> tree;
  thread_local std::vector<Stop> way;
  if (const std::pair own(layers_.n(), first_square_);
      std::exchange(tree, own) != own || way.empty())
    way = {{{{}, layers_.empty()}}};
  const std::vector<LayerId> steps = StepsOf(path);
  const size_t shared = std::ranges::mismatch(steps, way.back().node.stack).in1 - steps.begin();
  if (shared < steps.size()) way.resize(shared + 1);
  for (const LayerId layer : std::span(steps).subspan(shared))
    way.push_back({After(way.back().node, layer)});
  return way[steps.size()];
}

std::vector<tree::Step> StackTree::Branches(const tree::Path& path) const {
  Stop& stop = StopAt(path);
  if (!stop.moves) stop.moves = Moves(stop.node);
  return *stop.moves;
}

std::vector<LayerId> StackTree::Moves(const Node& node) const {
  const int n = layers_.n();
  std::vector<LayerId> moves;
  if (node.stack.empty()) {
    for (LayerId layer = 0; layer < layers_.size(); ++layer) {
      if (leaders_[layer] == layer) moves.push_back(layer);
    }
    return moves;
  }
  std::array<uint32_t, kNoSquare + 1> coverers = {};
  for (int square = 0; square < n * n; ++square) {
    if (node.taken.Covers(square)) coverers[square] = UINT32_MAX;
  }
  for (const LayerId layer : node.candidates) {
    for (const uint8_t square : layers_.SquaresOf(layer)) ++coverers[square];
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
  thread_local std::vector<LayerId> fitting;
  fitting.resize(std::max<size_t>(fitting.size(), layers_.size() + 1));
  LayerId* end = fitting.data();
  const auto consider = [&, taken = child.taken](LayerId other, bool may_follow) {
    *end = other;
    end += may_follow & taken.Admits(layers_.FootprintOf(other));
  };
  for (const LayerId other : node.candidates) consider(other, true);
  for (LayerId other = 0; node.stack.empty() && other < layers_.size(); ++other)
    consider(other, leaders_[other] >= layer);
  child.candidates.assign(fitting.data(), end);
  return child;
}

std::vector<std::vector<LayerId>> StackTree::Represented(const std::vector<LayerId>& stack) const {
  std::vector<std::vector<LayerId>> orbit = layers_.OrbitOf(stack);
  const auto least = std::ranges::find_if(orbit, [&](const std::vector<LayerId>& image) {
    return stack.empty() || std::ranges::binary_search(image, stack.front());
  });
  if (!std::ranges::is_permutation(*least, stack)) orbit.clear();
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
