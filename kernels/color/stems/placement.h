#pragma once

#include <cstdint>

namespace nqueens::color::stems {

// Bit d is set if one color's d-th diagonal holds no queen.
using Diagonals = uint32_t;
inline constexpr int kLastDiagonal = 31;

// All that later queens need to know of earlier ones. One with no free diagonal is padding.
struct alignas(8) Placement {
  Diagonals rising = UINT32_MAX;
  Diagonals falling = UINT32_MAX;
};

// The squares of one color whose rows have one parity, and whose columns have one. Both are
// numbered as in a half, and both diagonals rise with the column.
class Squares {
 public:
  Squares(int n, int row_parity, int column_parity)
      : rising_((row_parity + column_parity) / 2),
        falling_(kLastDiagonal - (row_parity - column_parity + n - 1) / 2) {}

  int Rising(int row, int column) const { return rising_ + row + column; }
  int Falling(int row, int column) const { return falling_ - row + column; }

  // The two diagonals of a square.
  Placement Through(int row, int column) const {
    return {Diagonals{1} << Rising(row, column), Diagonals{1} << Falling(row, column)};
  }

 private:
  int rising_;
  int falling_;
};

constexpr bool LeavesFree(Placement placement, Placement square) {
  return (placement.rising & square.rising) != 0 && (placement.falling & square.falling) != 0;
}

}  // namespace nqueens::color::stems
