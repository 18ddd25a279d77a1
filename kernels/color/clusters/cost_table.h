// The constants of the clusters cut's cost model; `tests/bench/refit clusters` rewrites the fits.
// Nothing here changes a count, or the meaning of a stored subproblem.
#pragma once

#include <array>

#include "kernels/planner.h"

namespace nqueens::color {

// The terms are 1, s, s^2, x, x^2, s x, x^3, d, d x, d s, m, m^2, f and f x, where
//   s is the size of the board,
//   x is how many more queens the color has than half of all,
//   d is how much farther from the center its given lines lie than usual,
//   m is the logarithm of the number of open halves, and
//   f is how many more of their open rows those have than half.
using EntryTerms = std::array<double, 14>;

// For an entry's nanoseconds, in a color that is counted by stems and in a crowded one. One task is
// off by about 25%.
inline constexpr EntryTerms kCountingFit = {5.200, 1.143, 0.269, 1.521,  -0.009, 0.237, -0.582,
                                            0.407, 0.277, 0.171, -0.757, 0.069,  0.330, 0.053};
inline constexpr EntryTerms kListingFit = {8.954, 2.176,  0.546, -10.874, 5.903,  -0.259, -0.592,
                                           1.526, -0.594, 0.077, 0.014,   -0.016, 0.203,  0.030};

// Sizes are measured from this board, and both they and the extra queens in this unit. Outside the
// ranges that were timed, the nearest value stands in.
inline constexpr int kTypicalBoard = 26;
inline constexpr double kTermUnit = 4;
inline constexpr int kSmallestTimedBoard = 16;
inline constexpr double kLeastExtraQueens = -5;
inline constexpr double kMostExtraQueens = 7;

inline constexpr Weight kLeastOfTask = 3e-6;

// A color with so many more queens than the other is *crowded*.
inline constexpr int kCrowdingMargin = 7;

// How many times as long `tally` takes on one board, what each further row multiplies that by, and
// the least that it is taken to be.
inline constexpr int kSlowdownBoard = 28;
inline constexpr double kTallySlowdownThere = 50;
inline constexpr double kSlowdownGrowth = 1.35;
inline constexpr double kLeastTallySlowdown = 2;

}  // namespace nqueens::color
