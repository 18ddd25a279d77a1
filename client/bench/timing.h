#pragma once

#include <span>
#include <string>
#include <vector>

#include "kernels/device.h"

namespace nqueens {

// Several runs of one whole count.
struct Timing {
  double Mean() const;
  double Deviation() const;

  int n = 0;
  Count count;
  std::vector<double> seconds;  // By run, on the clock.
  // Of the last run.
  std::vector<double> busy_seconds;  // By thread, the busiest first.
  double active_lanes = 0;           // Their share, on GPUs.
};

// Each device has just the kernel to time. DataLoss if a count differs from the published one.
absl::StatusOr<Timing> TimeCount(std::vector<Device> devices, int n, int runs);

}  // namespace nqueens
