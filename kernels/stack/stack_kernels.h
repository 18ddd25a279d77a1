#pragma once

#include <memory>

#include "kernels/kernel.h"
#include "kernels/stack/stack_tree.h"
#include "kernels/tree/tree_kernel.h"

namespace nqueens::stack {

// Takes a complete stack below a node, the node's own layers first.
using StackVisitor = std::function<void(const std::vector<LayerId>&)>;

// Filters candidates in vectors while the stack is low, and then searches a FrozenBoard.
void SearchByCover(const StackTree& stacks, const StackTree::Node& node, tree::Budget& budget,
                   const StackVisitor& visit);

// Walks the tree as it is defined, to check the other.
void SearchByPlainCover(const StackTree& stacks, const StackTree::Node& node, tree::Budget& budget,
                        const StackVisitor& visit);

std::unique_ptr<Kernel> MakeStackKernel(decltype(&SearchByCover) search,
                                        const KernelOptions& options);

}  // namespace nqueens::stack
