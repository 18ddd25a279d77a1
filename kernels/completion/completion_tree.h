#pragma once

#include <cmath>

#include "kernels/tree/lines/residue.h"
#include "kernels/tree/tree.h"

namespace nqueens::completion {

using tree::Residue;

// A step is the index of a column, for the first empty row with the fewest open squares.
class CompletionTree final : public tree::Tree {
 public:
  explicit CompletionTree(const Problem& problem) : root_(Residue::Of(problem)) {}

  std::vector<tree::Step> Branches(const tree::Path& path) const override;
  bool IsSolution(const tree::Path& path) const override { return std::ssize(path) == root_.size; }
  Weight Probe(const tree::Path& path, tree::Random& random) const override;
  double MostSolutions(size_t length) const override {
    return std::tgamma(root_.size + 1 - static_cast<double>(length));
  }
  size_t probe_budget() const override { return tree::kSlowProbeBudget; }

  Residue NodeAt(const tree::Path& path) const;

 private:
  Residue root_;
};

}  // namespace nqueens::completion
