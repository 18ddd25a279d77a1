#pragma once

#include <memory>

#include "kernels/kernel.h"
#include "kernels/stack/stack_tree.h"
#include "kernels/tree/tree_kernel.h"

namespace nqueens::stack {

// With more layers missing a frozen board is too large, and with fewer it serves too few nodes.
inline constexpr size_t kMissingAtFreeze = 10;

// Takes a complete stack below a node, the node's own layers first.
using StackVisitor = std::function<void(const std::vector<LayerId>&)>;

// Filters candidates in vectors while the stack is low, and then searches a FrozenBoard.
void SearchByCover(const StackTree& stacks, const StackTree::Node& node, tree::Budget& budget,
                   const StackVisitor& visit);

// Walks the tree as it is defined, to check the other.
void SearchByPlainCover(const StackTree& stacks, const StackTree::Node& node, tree::Budget& budget,
                        const StackVisitor& visit);

using Search = decltype(&SearchByCover);

// The stacks that those below a path stand for.
uint64_t CountBelow(Search search, const StackTree& stacks, const tree::Path& path,
                    tree::Budget& budget);

std::unique_ptr<Kernel> MakeStackKernel(Search search, const KernelOptions& options);

}  // namespace nqueens::stack
