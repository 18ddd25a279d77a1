// The one place that chooses a method, a cut and a kernel. The command line, the coordinator and
// the library all ask here, so they answer every question in the same way.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "kernels/device.h"
#include "kernels/planner.h"

namespace nqueens {

// What a user has fixed.
struct Wishes {
  std::optional<Method> method = std::nullopt;  // Color or search.
  std::optional<Cut> cut = std::nullopt;
  std::optional<KernelEntry> kernel = std::nullopt;  // It implies a method, and a cut.
};

// Of a flat board, if nobody has a wish.
Method DefaultMethod(const Problem& problem);

// With the method and cut that suit any fleet. A flat board comes in with the color method,
// whatever it needs. InvalidArgument if the wishes clash, or the problem is not valid.
absl::StatusOr<Problem> Decide(Problem problem, const Wishes& wishes);

// A decided problem, with the method and cut that are fastest on just these devices, unless a wish
// fixes them.
Problem SuitedTo(std::span<const Device> devices, const Wishes& wishes, Problem problem);

// Whether a CPU counts a constrained board sooner by colors than by search.
bool IsNearlyOpen(const Problem& problem);

// Of a device's kernels that can count a problem, in its order of preference, those that are worth
// using: the first for counting, and the others for checks.
std::vector<const KernelEntry*> KernelsWorthUsing(const Device& device, const Problem& problem,
                                                  const Planner& planner);

// These are null if the device cannot count the problem. A check takes another kernel than the
// `first`, where one is fit for the work; and the planner's slow one, if that can be afforded.
const KernelEntry* KernelToCount(const Device& device, const Problem& problem,
                                 const Planner& planner);
const KernelEntry* KernelToCheck(const Device& device, const Problem& problem,
                                 const Planner& planner, std::string_view first, bool affords_slow);
// The same, even on a device whose chosen kernel is the first.
const KernelEntry* OtherKernel(const Device& device, const Problem& problem, const Planner& planner,
                               std::string_view first, bool affords_slow = false);

}  // namespace nqueens
