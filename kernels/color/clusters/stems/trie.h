// Orders the rows of several sets, so that the placements of their first rows can be shared.
#pragma once

#include <span>
#include <vector>

#include "kernels/color/line_sets.h"

namespace nqueens::color::stems {

// The rows of one parity.
struct RowLines {
  int n = 0;
  int parity = 0;
  // By what factor a row at the edge of the board is expected to multiply a frontier.
  double growth = 1;

  // A queen near the center attacks the most squares, so placing it first keeps frontiers small.
  std::vector<int> CenterOut(HalfSet rows) const;

  // By what factor these rows are expected to multiply a frontier.
  double Growth(HalfSet rows) const;
};

struct Path {
  std::vector<int> rows;  // In the order of their placing.
  int set = 0;            // Its place among the sets.
};

struct Trie {
  std::vector<Path> paths;  // Sorted by their rows.
  // The placements that are tested against a further row, as a multiple of the roots.
  double tests = 0;
};

// The sets are distinct, and of one size.
Trie Arrange(RowLines lines, std::span<const HalfSet> sets);

}  // namespace nqueens::color::stems
