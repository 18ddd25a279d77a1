#include "kernels/stack/stack_kernels.h"

namespace nqueens::stack {

uint64_t CountByPlainCover(const StackTree& stacks, const StackTree::Node& node,
                           tree::Budget& budget) {
  if (std::ssize(node.stack) == stacks.layers().n()) return stacks.Represented(node.stack).size();
  uint64_t count = 0;
  for (const LayerId layer : stacks.Moves(node)) {
    if (!budget.Spend(tree::kAddPlainLayerEffort + 2 * std::ssize(node.candidates))) break;
    count += CountByPlainCover(stacks, stacks.After(node, layer), budget);
  }
  return count;
}

std::unique_ptr<Kernel> MakeStackKernel(decltype(&CountByCover) count,
                                        const KernelOptions& options) {
  const auto make_counter = [count](const Problem& problem) {
    const auto stacks = std::make_shared<const StackTree>(problem.n);
    return tree::Counter{stacks, [count, stacks](const tree::Path& path, tree::Budget& budget) {
                           return count(*stacks, stacks->NodeAt(path), budget);
                         }};
  };
  return tree::MakeTreeKernel(make_counter, options);
}

}  // namespace nqueens::stack
