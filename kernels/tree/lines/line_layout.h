#pragma once

#include <array>
#include <bitset>
#include <span>
#include <vector>

#include "kernels/tree/lines/residue.h"

namespace nqueens::tree {

// An open square, by the four *groups* that it is in: its row, its column, and its diagonals. Rows
// and columns are *lines*, and have the lowest numbers.
using Cell = std::array<uint16_t, 4>;
inline constexpr size_t kMostLines = 2 * kMaxConstrainedSize;

std::vector<Cell> CellsOf(const Residue& residue);
// Those that a queen leaves open.
std::vector<Cell> CellsBeside(const Cell& queen, std::span<const Cell> cells);

inline constexpr int kMostCells = 12;

// Gives a lane to each line that has a cell. A *long* line, with more cells than a lane holds,
// keeps only those that it shares with other long lines: just these are left once all short ones
// are full.
struct LineLayout {
  explicit LineLayout(std::span<const Cell> cells);

  bool Holds(size_t line, const Cell& cell) const {
    return !is_long[lane_of[line]] || (is_long[lane_of[cell[0]]] && is_long[lane_of[cell[1]]]);
  }

  // The lowest lane wins a tie, so they go first to the lines on the most crowded diagonals.
  std::array<uint8_t, kMostLines> lane_of = {};
  size_t lines = 0;
  size_t groups = kMostLines;       // Above all their numbers.
  std::bitset<kMostLines> is_long;  // By lane.
  bool fits = true;
  int fewest_cells = kMaxConstrainedSize + 1;
  size_t tightest = 0;  // The first line with the fewest.
};

}  // namespace nqueens::tree
