#pragma once

#include <array>
#include <cstdint>

#include "kernels/board/board.h"

namespace nqueens::search {

// What is left to do below a node: the rows that have no queen, and the squares still open in
// each. Forbidden squares and attacked ones look alike.
struct State {
  int n = 0;
  int size = 0;
  ColumnSet free_columns = 0;
  std::array<uint8_t, kMaxConstrainedSize> rows = {};  // In the order of the tree.
  std::array<ColumnSet, kMaxConstrainedSize> open = {};

  State TopDown() const {
    uint64_t present = 0;
    for (int i = 0; i < size; ++i) present |= uint64_t{1} << rows[i];
    State sorted = *this;
    for (int i = 0; i < size; ++i) {
      const int place = std::popcount(present & AllColumns(rows[i]));
      sorted.rows[place] = rows[i];
      sorted.open[place] = open[i];
    }
    return sorted;
  }
};

// The columns and diagonals that some queens have taken.
struct Lines {
  using Diagonals = unsigned __int128;

  ColumnSet columns = 0;
  Diagonals rising = 0;   // Bit column + row.
  Diagonals falling = 0;  // Bit column - row + 63.

  ColumnSet AttacksIn(int row) const {
    return columns | static_cast<ColumnSet>(rising >> row | falling >> (63 - row));
  }

  Lines With(int row, ColumnSet queen) const {
    return {columns | queen, rising | Diagonals{queen} << row,
            falling | Diagonals{queen} << (63 - row)};
  }
};

}  // namespace nqueens::search
