// Device code: the weighted sum of white times black, and the plain sum that shows an overflow.
#pragma once

#include "kernels/color/families/gpu/arguments.h"
#include "kernels/simt/warp.h"

namespace nqueens::color::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// Reads at most 22 bits, so that a line's products fit 64. Any more count as an overflow.
NQUEENS_DEVICE uint32_t ReadEntry(const Tables& tables, uint32_t entry) {
  const uint32_t bit = entry << tables.log_entry_bits;
  const uint32_t width = tables.log_entry_bits == 5 ? 22 : 1U << tables.log_entry_bits;
  return simt::At(tables.words, bit / 32) >> bit % 32 & ((1U << width) - 1);
}

NQUEENS_DEVICE void Dot(const DotArguments& arguments) {
  const uint32_t warps = simt::BlockCount() * simt::BlockSize() / simt::kWarpSize;
  uint64_t entries = 0;
  NQUEENS_ROLLED
  for (uint32_t i = simt::ThreadInGrid() / simt::kWarpSize; i < arguments.lines.size; i += warps) {
    const DotLine line = simt::At(arguments.lines, i);
    uint64_t sum = 0;
    NQUEENS_ROLLED
    for (uint32_t even = simt::Lane(); even < line.even_sets; even += simt::kWarpSize) {
      const uint64_t white = ReadEntry(arguments.tables, line.first_entries[0] + even);
      const uint64_t black = ReadEntry(arguments.tables, line.first_entries[1] + even);
      const SetCode code = simt::At(arguments.even_codes, line.first_even_code + even);
      entries += white * line.is_new[0] + black * line.is_new[1];
      sum += white * black * WeightOfCodes(code, line.odd_code, line.invariant);
    }
    simt::AddToTotal(arguments.totals, kSolutions, sum * line.orbit_size);
  }
  simt::AddToTotal(arguments.totals, kEntrySum, entries);
}

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::gpu
