#include "kernels/stack/stack_kernels.h"

namespace nqueens::stack {

void SearchByPlainCover(const StackTree& stacks, const StackTree::Node& node, tree::Budget& budget,
                        const StackVisitor& visit) {
  if (std::ssize(node.stack) == stacks.layers().n()) return visit(node.stack);
  for (const LayerId layer : stacks.Moves(node)) {
    if (!budget.Spend(tree::kAddPlainLayerEffort + 2 * std::ssize(node.candidates))) break;
    SearchByPlainCover(stacks, stacks.After(node, layer), budget, visit);
  }
}

uint64_t CountBelow(Search search, const StackTree& stacks, const tree::Path& path,
                    tree::Budget& budget) {
  uint64_t count = 0;
  search(stacks, stacks.NodeAt(path), budget,
         [&](const std::vector<LayerId>& stack) { count += stacks.Represented(stack).size(); });
  return count;
}

std::unique_ptr<Kernel> MakeStackKernel(Search search, const KernelOptions& options) {
  const auto make_counter = [search](const Problem& problem) {
    const auto stacks = std::make_shared<const StackTree>(problem);
    return tree::Counter{stacks, [=](const tree::Path& path, tree::Budget& budget) {
                           return CountBelow(search, *stacks, path, budget);
                         }};
  };
  // So that a step is a whole section, whose nodes share a list.
  KernelOptions patient = options;
  patient.step_seconds *= 8;
  return tree::MakeTreeKernel(make_counter, patient);
}

}  // namespace nqueens::stack
