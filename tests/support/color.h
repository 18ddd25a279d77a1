#pragma once

#include <functional>
#include <random>

#include "kernels/color/families/family.h"
#include "kernels/color/position.h"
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
inline Spans NarrowStrip(int n, RowSet rows, size_t size, Ranking ranking = Ranking::kByMask) {
  const std::vector<HalfSet> sets = Term(n, rows, ranking).OddSets(0, kHalfSetEnd);
  const size_t first = sets.size() / 2;
  const size_t last = std::min(sets.size(), first + size) - 1;
  return {{Position{rows, sets[first]}.ToKey(), Position{rows, sets[last] + 1}.ToKey()}};
}

// The same for a random family of several terms, as work of the whole board.
inline Spans NarrowStripOfFamily(int n, int odd_rows, size_t size, std::mt19937& random) {
  for (;;) {
    const RowSet rows = LeaderOf(n, RandomRowSet(n, odd_rows, random));
    if (TermsAt({n}, kNoObstacles, rows).size() > 1)
      return NarrowStrip(n, rows, size, Ranking::kByRing);
  }
}

// The white queens' rows and columns in each solution, by plain backtracking.
inline std::vector<std::pair<RowSet, RowSet>> WhiteLinesOfSolutions(int n) {
  std::vector<std::pair<RowSet, RowSet>> found;
  const std::function<void(int, uint64_t, uint64_t, RowSet, RowSet)> place =
      [&](int row, uint64_t columns, uint64_t diagonals, RowSet white_rows, RowSet white_columns) {
        if (row == n) found.emplace_back(white_rows, white_columns);
        for (int column = 0; column < n; ++column) {
          const uint64_t lines = uint64_t{1} << (row + column) | uint64_t{1} << (48 + row - column);
          if ((columns >> column & 1) != 0 || (diagonals & lines) != 0) continue;
          const RowSet white = (row + column + 1) % 2;
          place(row + 1, columns | uint64_t{1} << column, diagonals | lines,
                white_rows | white << row, white_columns | white << column);
        }
      };
  place(0, 0, 0, 0, 0);
  return found;
}

}  // namespace nqueens::color
