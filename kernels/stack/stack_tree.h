#pragma once

#include <vector>

#include "kernels/stack/layers.h"
#include "kernels/tree/tree.h"

namespace nqueens::stack {

// Unordered stacks, as an exact cover of the squares. A step is a layer's id. The first covers the
// problem's first square; each later one the square that the fewest layers still can, and among
// equals the first.
//
// A layer's *leader* is the least of its images that cover the first square. The first layer is a
// leader, and no other has a lesser one. Of the stacks in an orbit that have this first layer, only
// the least counts, once for each of the orbit. A section is the first two steps, in 16 bits each.
class StackTree final : public tree::Tree {
 public:
  static constexpr size_t kStepBytes = 3;

  struct Node {
    std::vector<LayerId> stack;
    Footprint taken;
    std::vector<LayerId> candidates;
  };

  explicit StackTree(const Problem& problem);

  std::vector<tree::Step> Branches(const tree::Path& path) const override;
  bool IsSolution(const tree::Path& path) const override {
    return path.size() == step_bytes() * layers_.n();
  }
  Weight Probe(const tree::Path& path, tree::Random& random) const override;
  double MostSolutions(size_t length) const override;
  size_t step_bytes() const override { return kStepBytes; }
  size_t least_length() const override { return std::min(2, layers_.n()) * step_bytes(); }
  std::optional<Section> SectionOf(const tree::Path& path) const override;
  std::optional<tree::Path> PathOf(Section section) const override;
  size_t probe_budget() const override { return tree::kSlowProbeBudget; }

  const Layers& layers() const { return layers_; }
  // It lasts until this thread asks for another.
  const Node& NodeAt(const tree::Path& path) const { return StopAt(path).node; }
  std::vector<LayerId> Moves(const Node& node) const;
  Node After(const Node& node, LayerId layer) const;

  // The stacks that a complete one stands for: its orbit, or none.
  std::vector<std::vector<LayerId>> Represented(const std::vector<LayerId>& stack) const;

 private:
  struct Stop {
    Node node;
    std::optional<std::vector<LayerId>> moves;
  };

  Stop& StopAt(const tree::Path& path) const;

  const Layers& layers_;
  int first_square_;
  std::vector<LayerId> leaders_;  // By layer; beyond all ids if it has none.
};

}  // namespace nqueens::stack
