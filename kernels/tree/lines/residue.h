#pragma once

#include <array>
#include <cstdlib>

#include "kernels/board/board.h"

namespace nqueens::tree {

// What is left of a board of any width: at most 64 rows that have no queen, and as many free
// columns. Both go by their index here; their places on the board decide the diagonals.
struct Residue {
  // From a completion; or from a full board, if it has no places.
  static Residue Of(const Problem& problem);

  int size = 0;
  std::array<int, kMaxConstrainedSize> row_places = {};
  std::array<int, kMaxConstrainedSize> column_places = {};
  std::array<ColumnSet, kMaxConstrainedSize> open = {};
  uint64_t filled_rows = 0;

  bool IsFull() const { return filled_rows == AllColumns(size); }
  bool ShareDiagonal(Square one, Square other) const {
    return std::abs(row_places[one.row] - row_places[other.row]) ==
           std::abs(column_places[one.column] - column_places[other.column]);
  }

  // The first empty row with the fewest open squares. There is one.
  int TightestRow() const;
  // Whether every free column still has a square.
  bool ReachesAllColumns() const;
  Residue With(Square queen) const;
};

}  // namespace nqueens::tree
