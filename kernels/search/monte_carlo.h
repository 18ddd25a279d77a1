// Guesses a board's number of solutions by sampling. It uses no color table and no planner, so it
// can tell whether a new count is plausible.
#pragma once

#include <cstdint>
#include <optional>

#include "kernels/problem.h"

namespace nqueens::search {

struct Guess {
  double solutions = 0;
  double standard_error = 0;

  // A true count fails this less than once in a million times.
  bool Admits(double count) const;
};

// Of all solutions of a flat board, whatever is wanted of them. None for other problems, and where
// solutions are so rare that the error cannot be told. The same seed gives the same guess.
std::optional<Guess> GuessSolutions(const Problem& problem, uint64_t seed, int threads);

}  // namespace nqueens::search
