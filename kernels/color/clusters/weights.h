// What a product of two table entries weighs. The clusters cut and the published excerpts give
// different weights to the same tables, and the kernels serve both through this interface.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/color/line_sets.h"
#include "kernels/color/set_code.h"
#include "kernels/count.h"

namespace nqueens::color {

// Sets of lines fall into this many bins, by their central lines.
inline constexpr int kBins = 31;

struct ColumnsWeight {
  uint32_t key = 0;
  uint8_t factor = 0;
  uint8_t column_bin = 0;

  auto operator<=>(const ColumnsWeight& other) const = default;  // NOLINT(modernize-use-nullptr)
};

// A product weighs the factor of its rows, times that of its columns, times the TransposeWeight of
// their keys.
class Weights {
 public:
  virtual ~Weights() = default;

  virtual int n() const = 0;
  virtual RowsWeight OfRows(RowSet white_rows) const = 0;
  virtual ColumnsWeight OfColumns(Halves white_columns) const = 0;
};

// Weighted products by the bin of their columns. The total is kept apart from them, so that a
// sum which changes in memory shows.
struct BinSums {
  std::array<Count, kBins> by_bin = {};
  Count total;

  void Add(int column_bin, Count count) {
    by_bin[column_bin] += count;
    total += count;
  }
};

}  // namespace nqueens::color
