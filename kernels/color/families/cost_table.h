// The constants of the families cut's cost model; `tests/bench/refit families` rewrites the fits.
// Nothing here changes a count, or the meaning of a stored subproblem.
#pragma once

#include <array>

#include "kernels/planner.h"

namespace nqueens::color {

// The terms are 1, s, s^2, x, x^2, s x, d, d x and r, where
//   s is the size of the board,
//   x is how many more queens the color has than half of all,
//   d is the logarithm of the spread of its rows, and
//   r is the logarithm of the rectangle's share of all columns.
using TableTerms = std::array<double, 9>;

// For a table's seconds, in a color that is joined and in an overfull one. One table may be off by
// a factor of two, but the sum for each N is within a quarter.
inline constexpr TableTerms kJoiningFit = {-6.430, 1.029, 0.024, 0.628, -0.101,
                                           0.044,  0.768, 0.356, 0.695};
inline constexpr TableTerms kTallyingFit = {-4.290, 0.979, 0.030,  -0.506, 0.017,
                                            0.000,  5.300, -0.479, 0.771};

// For the seconds of a dot product over all columns. The terms are 1 and s.
using DotTerms = std::array<double, 2>;
inline constexpr DotTerms kDotFit = {-10.127, 0.642};

// Sizes are measured from this board. Outside the ranges that were timed, the nearest value stands
// in.
inline constexpr int kTypicalJoinedBoard = 22;
inline constexpr int kSmallestJoinedBoard = 12;
inline constexpr double kLeastCrowding = -2;

inline constexpr Weight kLeastOfTerm = 2e-6;
// Of a row set that leads no family.
inline constexpr Weight kCostOfSkipping = 2e-8;

// On boards from this size on, a color with so many queens beyond half of all is *overfull*.
struct Overfull {
  int least_board;
  double crowding;
};
inline constexpr std::array<Overfull, 3> kOverfull = {{{23, 3}, {21, 3.5}, {0, 4.5}}};

}  // namespace nqueens::color
