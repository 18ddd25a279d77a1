#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "kernels/planner.h"
#include "kernels/problem.h"

namespace nqueens::color {

// InvalidArgument if the problem's chunk or row set does not exist.
absl::Status CheckExcerpt(const Problem& problem);

std::unique_ptr<Planner> MakeFamilyPlanner(const Problem& problem);

}  // namespace nqueens::color
