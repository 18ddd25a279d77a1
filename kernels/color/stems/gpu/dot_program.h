// Device code: the weighted sum of white times black, and the plain sum that shows a wrapped entry.
#pragma once

#include "kernels/color/stems/gpu/arguments.h"
#include "kernels/simt/warp.h"

namespace nqueens::color::stems::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// A lane's sums of the low and the high halves of weighted products. A run has few lines, so
// neither can wrap.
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

// Each lane keeps one term. Neighboring terms have neighboring entries in both tables.
NQUEENS_DEVICE void AddRun(const DotArguments& arguments, const LineRun& run, uint32_t warp) {
  const uint32_t at = run.first_term + (warp - run.first_warp) * simt::kWarpSize + simt::Lane();
  const RowsTerm term = simt::At(arguments.terms, simt::Min(at, run.end_term - 1));
  ProductSums sums;
  NQUEENS_ROLLED
  for (uint32_t first = run.first_line; first < run.end_line; first += kLoads) {
    NQUEENS_UNROLLED
    for (uint32_t i = 0; i < kLoads; ++i) {
      const DotLine line = simt::At(arguments.lines, simt::Min(first + i, run.end_line - 1));
      const uint32_t weight = line.factor * FactorOf(term.weight, line.key);
      sums.Add(uint64_t{simt::At(arguments.entries, line.first_shared + term.shared)} *
                   simt::At(arguments.entries, line.first_other + term.other),
               first + i < run.end_line && at < run.end_term ? weight : 0);
    }
  }
  sums.AddToTotals(arguments, kAllProducts);
  const uint32_t own_bin = term.weight.bin > run.bin ? term.weight.bin : run.bin;
  NQUEENS_ROLLED
  for (simt::LaneMask left = simt::Ballot(simt::kAllLanes, (sums.low | sums.high) != 0);
       left != 0;) {
    const uint32_t bin = simt::Common(own_bin, simt::TopIndex(left));
    (own_bin == bin ? sums : ProductSums()).AddToTotals(arguments, kFirstProducts + 2 * bin);
    left &= simt::Ballot(simt::kAllLanes, own_bin != bin);
  }
}

// There may be more warps than the runs have.
NQUEENS_DEVICE void Dot(const DotArguments& arguments) {
  const uint32_t warp = simt::WarpInGrid();
  const uint32_t index = simt::FirstPlace(0, arguments.runs.size, [&](uint32_t run) {
    return warp < simt::At(arguments.runs, run).end_warp;
  });
  if (index < arguments.runs.size)
    AddRun(arguments, LineRun(simt::At(arguments.runs, index)), warp);
  const uint32_t threads = simt::BlockCount() * simt::BlockSize();
  uint64_t entries = 0;
  NQUEENS_ROLLED
  for (uint32_t first = simt::ThreadInGrid(); first < arguments.entries.size;
       first += kLoads * threads) {
    NQUEENS_UNROLLED
    for (uint32_t i = 0; i < kLoads; ++i) {
      const uint32_t at = first + i * threads;
      entries += at < arguments.entries.size ? simt::At(arguments.entries, at) : 0;
    }
  }
  simt::AddToTotal(arguments.totals, kEntrySum, entries);
}

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::stems::gpu
