#pragma once

#include <algorithm>
#include <chrono>

namespace nqueens::search::gpu {

// Learns how much work takes a given time. It starts small, since a display's watchdog ends a
// launch that runs for seconds.
class Pacer {
 public:
  Pacer(double seconds, double first, double least, double most)
      : seconds_(seconds), least_(least), most_(most), amount_(std::clamp(first, least, most)) {}

  double Begin() {
    start_ = std::chrono::steady_clock::now();
    return amount_;
  }

  // `was_full` is false if there was less work than Begin allowed.
  void End(bool was_full) {
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start_;
    const double scale = std::min(seconds_ / std::max(took.count(), 1e-9), was_full ? 2.0 : 1.0);
    amount_ = std::clamp(amount_ * scale, least_, most_);
  }

 private:
  double seconds_;
  double least_;
  double most_;
  double amount_;
  std::chrono::steady_clock::time_point start_;
};

}  // namespace nqueens::search::gpu
