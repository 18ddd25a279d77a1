// Device code: the weighted sum of white times black, and the plain sum that shows a wrapped entry.
#pragma once

#include "kernels/color/clusters/stems/gpu/arguments.h"
#include "kernels/simt/warp.h"

namespace nqueens::color::stems::gpu {
inline namespace NQUEENS_SIMT_TARGET {

NQUEENS_DEVICE uint32_t EntryOf(const DotArguments& arguments, Product::Factor table, uint32_t line,
                                uint32_t half) {
  return simt::At(arguments.entries,
                  table.first_entry + line * table.halves +
                      simt::At(arguments.positions, table.first_position + half));
}

// A thread meets fewer than 2^26 entries, and a weight is at most 16, so none of its sums can wrap.
NQUEENS_DEVICE void Dot(const DotArguments& arguments) {
  const uint32_t threads = simt::BlockCount() * simt::BlockSize();
  NQUEENS_ROLLED
  for (uint32_t i = simt::ThreadInGrid() / simt::kWarpSize; i < arguments.lines.size;
       i += threads / simt::kWarpSize) {
    const DotLine line = simt::At(arguments.lines, i);
    const auto [kept, other, first_rows] = simt::At(arguments.products, line.product);
    uint64_t low = 0;
    uint64_t high = 0;
    NQUEENS_ROLLED
    for (uint32_t at = simt::Lane(); at < kept.halves * other.halves; at += simt::kWarpSize) {
      const uint32_t task = at / kept.halves;
      const uint32_t half = at - task * kept.halves;
      // Complements come in the opposite order.
      const uint64_t product =
          uint64_t{EntryOf(arguments, kept, line.kept_rank * other.halves + task, half)} *
          EntryOf(arguments, other, (line.other_rank + 1) * kept.halves - 1 - half,
                  other.halves - 1 - task);
      const RowsWeight rows = simt::At(arguments.rows, first_rows + at);
      const uint32_t weight = line.factor * rows.factor * TransposeWeight(line.key, rows.key);
      low += (product & UINT32_MAX) * weight;
      high += (product >> 32) * weight;
    }
    simt::AddToTotal(arguments.totals, kAllProducts, low);
    simt::AddToTotal(arguments.totals, kAllProducts + 1, high);
    simt::AddToTotal(arguments.totals, kFirstProducts + 2 * line.column_bin, low);
    simt::AddToTotal(arguments.totals, kFirstProducts + 2 * line.column_bin + 1, high);
  }
  uint64_t entries = 0;
  NQUEENS_ROLLED
  for (uint32_t i = simt::ThreadInGrid(); i < arguments.entries.size; i += threads) {
    entries += simt::At(arguments.entries, i);
  }
  simt::AddToTotal(arguments.totals, kEntrySum, entries);
}

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::stems::gpu
