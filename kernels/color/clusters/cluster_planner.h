#pragma once

#include <memory>

#include "kernels/planner.h"
#include "kernels/problem.h"

namespace nqueens::color {

// The problem has the clusters cut, and has been checked.
std::unique_ptr<Planner> MakeClusterPlanner(const Problem& problem);

}  // namespace nqueens::color
