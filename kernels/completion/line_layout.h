#pragma once

#include <array>
#include <vector>

#include "kernels/completion/residue.h"

namespace nqueens::completion {

// Numbers a residue's empty rows and free columns as *lines*, and gives each open square a bit in
// the two that it lies on. So a line needs as many bits as it has squares, however wide the board.
struct LineLayout {
  struct Bit {
    uint8_t line;
    uint8_t bit;
  };

  struct Cell {
    std::array<Bit, 2> bits;
    std::array<int, 2> diagonals;
  };

  explicit LineLayout(const Residue& residue);

  int queens = 0;
  std::vector<int> sizes;  // By line. Central lines come first, since they win ties.
  std::vector<Cell> cells;
  int diagonals = 0;
};

}  // namespace nqueens::completion
