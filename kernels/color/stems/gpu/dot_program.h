// Device code: the weighted sum of white times black, and the plain sum that shows a wrapped entry.
#pragma once

#include "kernels/color/stems/gpu/arguments.h"
#include "kernels/simt/warp.h"

namespace nqueens::color::stems::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// A lane's sums of the low and the high halves of weighted products. It meets fewer than 2^25 terms
// in a line, and a weight is below 2^7, so neither can wrap.
struct ProductSums {
  NQUEENS_DEVICE void Add(uint64_t product, uint32_t weight) {
    low += (product & UINT32_MAX) * weight;
    high += (product >> 32) * weight;
  }

  NQUEENS_DEVICE void AddToTotals(const DotArguments& arguments, uint32_t first) const {
    simt::AddToTotal(arguments.totals, first, low);
    simt::AddToTotal(arguments.totals, first + 1, high);
  }

  uint64_t low = 0;
  uint64_t high = 0;
};

NQUEENS_DEVICE void AddLine(const DotArguments& arguments, const DotLine& line) {
  ProductSums all;
  NQUEENS_ROLLED
  for (uint32_t index = line.first_run; index < line.end_run; ++index) {
    const TermRun run = simt::At(arguments.runs, index);
    ProductSums sums;
    NQUEENS_ROLLED
    for (uint32_t at = run.begin + simt::Lane(); at < run.end; at += simt::kWarpSize) {
      const RowsTerm term = simt::At(arguments.terms, at);
      sums.Add(uint64_t{simt::At(arguments.entries, line.first_shared + term.shared)} *
                   simt::At(arguments.entries, line.first_other + term.other),
               line.factor * FactorOf(term.weight, line.key));
    }
    sums.AddToTotals(arguments, kFirstProducts + 2 * (run.bin > line.bin ? run.bin : line.bin));
    all = {all.low + sums.low, all.high + sums.high};
  }
  all.AddToTotals(arguments, kAllProducts);
}

NQUEENS_DEVICE void Dot(const DotArguments& arguments) {
  const uint32_t threads = simt::BlockCount() * simt::BlockSize();
  NQUEENS_ROLLED
  for (uint32_t i = simt::ThreadInGrid() / simt::kWarpSize; i < arguments.lines.size;
       i += threads / simt::kWarpSize) {
    AddLine(arguments, DotLine(simt::At(arguments.lines, i)));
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
