#pragma once

#include <array>

#include "kernels/color/line_sets.h"
#include "kernels/problem.h"

namespace nqueens::color {

inline uint64_t Choose(int from, int taken) {
  static constexpr auto kTriangle = [] {
    std::array<std::array<uint64_t, kMaxBoardSize + 1>, kMaxBoardSize + 1> rows = {};
    for (size_t row = 0; row < rows.size(); ++row) {
      rows[row][0] = 1;
      for (size_t i = 1; i <= row; ++i) rows[row][i] = rows[row - 1][i - 1] + rows[row - 1][i];
    }
    return rows;
  }();
  return taken < 0 || taken > from ? 0 : kTriangle[from][taken];
}

// Numbers the feasible row sets of a board in rising order.
class FeasibleRowSets {
 public:
  explicit FeasibleRowSets(int n) : n_(n) {}

  uint64_t CountBelow(uint64_t rows) const {
    if (rows >> n_ != 0) return Completions(0, n_);
    uint64_t count = 0;
    for (auto rest = static_cast<RowSet>(rows); rest != 0; rest &= rest - 1) {
      count += Completions(rest & (rest - 1), std::countr_zero(rest));
    }
    return count;
  }

  RowSet At(uint64_t rank) const {
    RowSet rows = 0;
    for (int bit = n_ - 1; bit >= 0; --bit) {
      const uint64_t without = Completions(rows, bit);
      if (rank < without) continue;
      rank -= without;
      rows |= RowSet{1} << bit;
    }
    return rows;
  }

 private:
  // The ways to choose the `free_bits` lowest rows, by Vandermonde's identity.
  uint64_t Completions(RowSet high_rows, int free_bits) const {
    return Choose(free_bits, free_bits / 2 + n_ % 2 - Excess(high_rows));
  }

  int n_;
};

}  // namespace nqueens::color
