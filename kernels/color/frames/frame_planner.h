#pragma once

#include <memory>

#include "kernels/planner.h"
#include "kernels/problem.h"

namespace nqueens::color::frames {

// The problem is cut into frames, and has been checked.
std::unique_ptr<Planner> MakeFramePlanner(const Problem& problem);

}  // namespace nqueens::color::frames
