#pragma once

#include <vector>

#include "kernels/stack/layers.h"
#include "kernels/tree/tree.h"

namespace nqueens::stack {

// Unordered stacks, as an exact cover of the squares. A step is a layer's id. The first covers the
// top left corner; each later one the square that the fewest layers still can, and among equals
// the first. Only the least stack of an orbit counts, once for each of the orbit; so no layer may
// have an image that is less than the first layer.
class StackTree final : public tree::Tree {
 public:
  struct Node {
    std::vector<LayerId> stack;
    Footprint taken;
    std::vector<LayerId> candidates;
  };

  explicit StackTree(int n) : layers_(Layers::Of(n)) {}

  std::vector<tree::Step> Branches(const tree::Path& path) const override {
    return Moves(NodeAt(path));
  }
  bool IsSolution(const tree::Path& path) const override {
    return path.size() == step_bytes() * layers_.n();
  }
  Weight Probe(const tree::Path& path, tree::Random& random) const override;
  double MostSolutions(size_t length) const override;
  size_t step_bytes() const override { return 3; }
  size_t least_length() const override { return layers_.n() == 0 ? 0 : step_bytes(); }
  size_t probe_budget() const override { return tree::kSlowProbeBudget; }

  const Layers& layers() const { return layers_; }
  Node NodeAt(const tree::Path& path) const;
  std::vector<LayerId> Moves(const Node& node) const;
  Node After(const Node& node, LayerId layer) const;

  // The stacks that a complete one stands for: its orbit, or none.
  std::vector<std::vector<LayerId>> Represented(std::vector<LayerId> stack) const;

 private:
  const Layers& layers_;
};

}  // namespace nqueens::stack
