#include "kernels/completion/completion.h"
#include "kernels/completion/completion_tree.h"

namespace nqueens::completion {

uint64_t CountByTightestRow(const Residue& residue, tree::Budget& budget) {
  if (residue.IsFull()) return 1;
  if (!budget.Spend(tree::kScanRowEffort * residue.size) || !residue.ReachesAllColumns()) return 0;
  const int row = residue.TightestRow();
  uint64_t count = 0;
  for (ColumnSet moves = residue.open[row]; moves != 0; moves &= moves - 1) {
    count += CountByTightestRow(residue.With({row, FirstColumn(moves)}), budget);
  }
  return count;
}

std::unique_ptr<Kernel> MakeCompletionKernel(uint64_t (*count)(const Residue&, tree::Budget&),
                                             const KernelOptions& options) {
  const auto make_counter = [count](const Problem& problem) {
    const auto shape = std::make_shared<const CompletionTree>(problem);
    return tree::Counter{shape, [count, shape](const tree::Path& path, tree::Budget& budget) {
                           return count(shape->NodeAt(path), budget);
                         }};
  };
  return tree::MakeTreeKernel(make_counter, options);
}

}  // namespace nqueens::completion
