#pragma once

#include <memory>
#include <string_view>

#include "kernels/tree/tree.h"

namespace nqueens::tree {

// Lists a few thousand subtrees at most, and weighs each by probing it. Below those it is lazy:
// the children of a node count as equals.
std::unique_ptr<Planner> MakeTreePlanner(std::shared_ptr<const Tree> tree,
                                         std::string_view suited_kernel = "");

// The mean of some probes, which are the same each time.
Weight MeanProbe(const Tree& tree, const Path& path, size_t probes);

}  // namespace nqueens::tree
