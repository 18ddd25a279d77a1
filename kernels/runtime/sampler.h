// Sets a share of one machine's work aside, to be counted twice.
//
// To check whole results would not do: they are few in a count of a minute, and the second kernel
// may be six times slower. So samples are cut to size before they are counted, and spaced evenly.
#pragma once

#include <algorithm>
#include <random>

#include "kernels/planner.h"

namespace nqueens {

inline constexpr double kDefaultVerifyPercent = 2;

class Sampler {
 public:
  struct Piece {
    Weight weight;
    bool is_sample;
  };

  // A thrifty one takes less than its share where the checks are slow, so that they cost little
  // more time than that share.
  Sampler(Weight total, bool is_thrifty) : total_(total), is_thrifty_(is_thrifty) {}

  // The next piece to count, of at most `usual`. The share, from 0 to 1, may rise between calls,
  // and then holds for the work so far too.
  Piece Next(double share, Weight usual) const {
    if (share == 0 || share == 1) return {usual, share == 1};
    if (is_thrifty_ && share * total_ < kLightestSample) return {usual, false};
    const Weight sample =
        std::min(usual, std::max(kLightestSample, share * total_ / kFewestSamples));
    if (!is_thrifty_ && lent_ == 0) return {sample, true};
    const Weight gap = (spent_ + phase_ * sample) / share - phase_ * sample - lent_;
    return gap > sample ? Piece{std::min(usual, gap), false} : Piece{sample, true};
  }

  // What was really cut, which may be more.
  void NoteLent(Piece piece) {
    lent_ += piece.weight;
    spent_ += piece.is_sample ? piece.weight : 0;
  }

  // How long a sample took, and its check.
  void NoteCheck(Weight weight, double seconds, double check_seconds) {
    if (is_thrifty_ && seconds > 0)
      spent_ += weight * std::max(0.0, check_seconds / seconds / kFairSlowdown - 1);
  }

 private:
  static constexpr double kFewestSamples = 16;
  static constexpr Weight kLightestSample = 0.001;
  static constexpr double kFairSlowdown = 1.1;

  static double RandomPhase() {
    std::random_device random;
    return std::uniform_real_distribution(0.25, 1.0)(random);
  }

  Weight total_;
  bool is_thrifty_;
  double phase_ = RandomPhase();  // So that two runs sample other places.
  Weight lent_ = 0;
  Weight spent_ = 0;
};

}  // namespace nqueens
