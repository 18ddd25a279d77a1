#include "kernels/completion/completion_tree.h"

#include "kernels/completion/completion.h"
#include "kernels/tree/tree_planner.h"

namespace nqueens::completion {

Residue CompletionTree::NodeAt(const tree::Path& path) const {
  Residue node = root_;
  for (const char column : path) node = node.With({node.TightestRow(), column});
  return node;
}

std::vector<tree::Step> CompletionTree::Branches(const tree::Path& path) const {
  const Residue node = NodeAt(path);
  return tree::StepsIn(node.IsFull() ? 0 : node.open[node.TightestRow()]);
}

Weight CompletionTree::Probe(const tree::Path& path, tree::Random& random) const {
  double width = 1;
  double nodes = 1;
  for (Residue node = NodeAt(path); !node.IsFull() && node.ReachesAllColumns();) {
    const int row = node.TightestRow();
    if (node.open[row] == 0) break;
    width *= std::popcount(node.open[row]);
    nodes += width;
    node = node.With({row, tree::RandomMember(node.open[row], random)});
  }
  return tree::kLineNodeCost * nodes;
}

std::unique_ptr<Planner> MakeCompletionPlanner(const Problem& problem) {
  return tree::MakeTreePlanner(std::make_shared<CompletionTree>(problem));
}

}  // namespace nqueens::completion
