// Turns WHAT and HOW flags into a problem and devices, or says why they make no sense.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "client/options.h"
#include "kernels/device.h"
#include "kernels/problem.h"

namespace nqueens {

// A kernel, if one is named, implies its method.
absl::StatusOr<Problem> ChooseProblem(const WhatOptions& what, const std::string& kernel = "");

// At least one.
absl::StatusOr<std::vector<Device>> ChooseDevices(const HowOptions& how);

}  // namespace nqueens
