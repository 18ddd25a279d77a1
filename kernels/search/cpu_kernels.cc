#include "kernels/search/cpu_kernels.h"

#include "kernels/search/search_tree.h"

namespace nqueens::search {

std::unique_ptr<Kernel> MakeSearchKernel(uint64_t (*count)(const State&, tree::Budget&),
                                         const KernelOptions& options) {
  const auto make_counter = [count](const Problem& problem) {
    const auto search = std::make_shared<const SearchTree>(problem);
    return tree::Counter{search, [count, search](const tree::Path& path, tree::Budget& budget) {
                           const SearchTree::Node node = search->NodeAt(path);
                           NQUEENS_ASSERT(path.size() >= search->least_length());
                           return search->WeightOf(node) * count(search->StateOf(node), budget);
                         }};
  };
  return tree::MakeTreeKernel(make_counter, options);
}

}  // namespace nqueens::search
