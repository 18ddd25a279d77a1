#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "kernels/planner.h"
#include "kernels/problem.h"

namespace nqueens {

// InvalidArgument, with the reason, if the problem is not one that can be counted.
absl::Status CheckProblem(const Problem& problem);

// For one part of a campaign. It checks the problem first.
absl::StatusOr<std::shared_ptr<const Planner>> MakePlanner(const Problem& problem);

}  // namespace nqueens
