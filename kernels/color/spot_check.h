// Tests random entries of a kernel's tables while it counts; see docs/reference/trust.md.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <random>
#include <string>

#include "kernels/color/obstacles.h"
#include "kernels/kernel.h"

namespace nqueens::color {

// One entry: the placements of one color's queens on just these rows and columns.
struct Spot {
  int n;
  Color color;
  Halves rows;
  Halves columns;
  const Obstacles* obstacles = &kNoObstacles;
};

// The error for a check that no sound device can fail.
inline absl::Status DeviceFault(const std::string& finding) {
  return absl::DataLossError("the device is at fault: " + finding);
}

// By plain backtracking, which shares nothing with any kernel. Too low after a stop.
uint64_t CountPlainly(const Spot& spot, const StopSignal& stop);

// Keeps the checks of one thread within their share of its time.
class SpotChecker {
 public:
  bool IsDue(Color color) const { return Clock::now() >= due_[static_cast<size_t>(color)]; }

  // A random number below `limit`.
  size_t Pick(size_t limit) { return random_() % limit; }

  // DataLoss if the entry is wrong.
  absl::Status Check(const Spot& spot, uint64_t entry, const StopSignal& stop);

 private:
  using Clock = std::chrono::steady_clock;

  std::array<Clock::time_point, 2> due_ = {};
  std::mt19937_64 random_{std::random_device()()};
};

}  // namespace nqueens::color
