// The tiles of a box of row sets against an even half of columns and its twin, and what they are
// expected to cost. The clusters cut and the published excerpts give them different weights.
#pragma once

#include <functional>
#include <vector>

#include "kernels/color/clusters/clustering.h"

namespace nqueens::color {

// One color's table costs the product of a factor for its rows and one for its even columns.
Weight RowsFactor(int n, const Box& box, Color color);
double ColumnsFactor(int n, HalfSet white_even, Color color);

// White's even columns. One color has the same table with both, and fills it once.
struct Twins {
  // Both are of white's lines.
  struct Weights {
    std::function<RowsWeight(RowSet)> of_rows;
    std::function<ColumnsWeight(Halves)> of_columns;
  };

  HalfSet leader = 0;
  std::vector<HalfSet> even_halves;  // One or two.

  TileSize Measure(int n, const Box& box) const;
  Tile TileOf(int n, const Box& box, const Weights& weights) const;
};

}  // namespace nqueens::color
