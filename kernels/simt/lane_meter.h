#pragma once

#include "kernels/simt/gpu.h"

namespace nqueens::simt {

// The share of a main loop's lane steps that held work, mostly over the last few launches.
class LaneMeter {
 public:
  void Add(const Total& busy, const Total& all) {
    busy_ = busy_ * kKept + ValueOf(busy).ToDouble();
    all_ = all_ * kKept + ValueOf(all).ToDouble();
  }

  double share() const { return all_ > 0 ? busy_ / all_ : 0; }

 private:
  static constexpr double kKept = 0.95;

  double busy_ = 0;
  double all_ = 0;
};

}  // namespace nqueens::simt
