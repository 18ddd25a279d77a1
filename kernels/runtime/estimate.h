#pragma once

#include <vector>

#include "kernels/device.h"
#include "kernels/planner.h"

namespace nqueens {

struct Estimate {
  double seconds = 0;
  // The truth lies within this share of it about 19 times in 20, on a machine that does nothing
  // else.
  double error = 0;
  int samples = 0;
  // Of the whole count on one core, and on one card of the kind that was timed; or 0.
  double core_seconds = 0;
  double card_seconds = 0;
};

// Whether sampling may end, `spent` seconds after it began.
bool HasSampledEnough(const Estimate& so_far, double spent, double most_seconds);

// Times random pieces of a problem's work on all slots of all devices at once, until it has sampled
// enough. Devices that cannot take the problem are left out.
absl::StatusOr<Estimate> EstimateTime(const Problem& problem, const std::vector<Device>& devices,
                                      double most_seconds);

}  // namespace nqueens
