#pragma once

#include <random>

#include "kernels/color/position.h"
#include "kernels/color/term.h"
#include "kernels/problem.h"

namespace nqueens::color {

inline Problem RowSetProblem(int n, RowSet rows) { return {.n = n, .row_set = rows}; }

// A feasible row set with exactly `odd_rows` odd rows.
inline RowSet RandomRowSet(int n, int odd_rows, std::mt19937& random) {
  for (;;) {
    const RowSet rows = static_cast<RowSet>(random()) & LowBits(n);
    if (IsFeasible(n, rows) && SizeOf(HalvesOf(rows).odd) == odd_rows) return rows;
  }
}

// The part of a term with `size` of its odd sets, from the middle of its rectangle.
inline Spans NarrowStrip(int n, RowSet rows, size_t size) {
  const std::vector<HalfSet> sets = Term(n, rows).OddSets(0, kHalfSetEnd);
  const size_t first = sets.size() / 2;
  const size_t last = std::min(sets.size(), first + size) - 1;
  return {{Position{rows, sets[first]}.ToKey(), Position{rows, sets[last] + 1}.ToKey()}};
}

}  // namespace nqueens::color
