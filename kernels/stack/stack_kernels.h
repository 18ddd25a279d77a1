#pragma once

#include <memory>

#include "kernels/kernel.h"
#include "kernels/stack/stack_tree.h"
#include "kernels/tree/tree_kernel.h"

namespace nqueens::stack {

// Filters candidates in vectors, and counts their squares bit-sliced.
uint64_t CountByCover(const StackTree& stacks, const StackTree::Node& node, tree::Budget& budget);

// Walks the tree as it is defined, to check the other.
uint64_t CountByPlainCover(const StackTree& stacks, const StackTree::Node& node,
                           tree::Budget& budget);

std::unique_ptr<Kernel> MakeStackKernel(decltype(&CountByCover) count,
                                        const KernelOptions& options);

}  // namespace nqueens::stack
