// Counts excerpts by tiles, so that the kernel for records can be held to published numbers.
//
// An excerpt's line runs through row sets, where that of the clusters cut runs through columns. So
// a step here is a block of neighboring row sets, against all columns. Neighbors differ only in the
// first few rows, and so form tiles, whose members share their stems as those of a cluster do.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "kernels/color/position.h"
#include "kernels/color/stems/tile_kernel.h"
#include "kernels/color/term.h"

namespace nqueens::color {

// Some terms, each for the odd columns from `odd_begin` up to `odd_end`.
class RowBlock {
 public:
  // The terms are in rising order of their rows, and must outlive the block. There is at least one.
  RowBlock(std::span<const Term> terms, HalfSet odd_begin, HalfSet odd_end);
  RowBlock(const RowBlock&) = delete;
  RowBlock& operator=(const RowBlock&) = delete;

  Position begin() const { return {terms_.front().Rows(Color::kWhite), odd_begin_}; }

  // Whether it is short enough for a step, and its tiles have few row sets that weigh nothing.
  bool Suits(const TileKernel& kernel) const;
  absl::StatusOr<BinSums> SumBy(TileKernel& kernel, const StopSignal& stop) const;

 private:
  RowsWeight WeightOfRows(RowSet white_rows) const;
  ColumnsWeight WeightOfColumns(Halves white_columns) const;
  void AddSteps(std::span<const Term* const> terms_of_one_size);

  std::span<const Term> terms_;
  HalfSet odd_begin_;
  HalfSet odd_end_;
  uint32_t least_key_ = UINT32_MAX;
  size_t tiled_row_sets_ = 0;
  std::vector<Step> steps_;
};

// Visits blocks that suit the kernel and together cover the span, in order, until a visit fails.
absl::Status ForEachBlock(const Problem& problem, const Span& span, const TileKernel& kernel,
                          const std::function<absl::Status(const RowBlock&)>& visit);

}  // namespace nqueens::color
