// The form of what a table is expected to cost. Each cut has its own coefficients, and nothing here
// is stored.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/color/cost_fit.h"
#include "kernels/color/line_sets.h"
#include "kernels/planner.h"

namespace nqueens::color {

// The terms are 1, s, s^2, x, x^2, s x, x^3, d, d x, d s, m, m^2, f and f x, where
//   s is the size of the board,
//   x is how many more queens the color has than half of all,
//   d is how much farther from the center its given lines lie than usual,
//   m is the logarithm of the number of open halves, and
//   f is a number of the cut's choice.
using EntryTerms = std::array<double, 14>;

// For an entry's nanoseconds, in a color that is counted by stems and in a crowded one.
struct EntryFits {
  EntryTerms counting;
  EntryTerms listing;
};

struct TableCost {
  Weight weight = 0;
  // What tests/bench/refit fits it to.
  double entries = 0;
  EntryTerms terms = {};
};

inline constexpr Weight kLeastOfTask = 3e-6;

// How much farther from the center of `n` lines these ones lie than usual.
inline double SpreadOf(int n, int parity, HalfSet lines) {
  int squares = 0;
  for (HalfSet rest = lines; rest != 0; rest &= rest - 1) {
    const int offset = 2 * (2 * std::countr_zero(rest) + parity) - (n - 1);
    squares += offset * offset;
  }
  return squares / static_cast<double>(std::max(1, n * n)) - SizeOf(lines) / 3.0;
}

// A color of so many queens, in a count of N.
struct ColorModel {
  // Sizes are measured from this board, and both they and the extra queens in this unit. Outside
  // the ranges that were timed, the nearest value stands in.
  static constexpr int kTypicalBoard = 26;
  static constexpr double kTermUnit = 4;
  static constexpr int kSmallestTimedBoard = 16;
  static constexpr double kLeastExtraQueens = -5;
  static constexpr double kMostExtraQueens = 7;

  EntryTerms Terms(double d, double halves, double f) const {
    const double s = (std::max(n, kSmallestTimedBoard) - kTypicalBoard) / kTermUnit;
    const double x = std::clamp(queens - n / 2.0, kLeastExtraQueens, kMostExtraQueens) / kTermUnit;
    const double m = std::log(halves);
    return {1, s, s * s, x, x * x, s * x, x * x * x, d, d * x, d * s, m, m * m, f, f * x};
  }

  Weight EntryCost(const EntryTerms& terms) const {
    constexpr Weight kNanosecond = 1e-9;
    return kNanosecond * Predict(is_crowded ? fits.listing : fits.counting, terms);
  }

  const EntryFits& fits;
  int n;
  int queens;
  bool is_crowded;
};

}  // namespace nqueens::color
