// Device code that tally and join share: taking tasks, and adding to entries.
#pragma once

#include "kernels/color/families/gpu/arguments.h"
#include "kernels/simt/warp.h"

namespace nqueens::color::gpu {
inline namespace NQUEENS_SIMT_TARGET {

inline constexpr uint32_t kHalfMask = 0xFFFF;

// What some queens of one color have taken. Even columns are in the low half, odd ones in the high.
struct Taken {
  uint32_t columns;
  uint32_t rising;
  uint32_t falling;

  // These work in the columns of the row's class.
  NQUEENS_DEVICE uint32_t OpenIn(RowShifts row) const {
    return ~(columns >> row.half | rising >> row.rising | falling >> row.falling) & kHalfMask;
  }
  NQUEENS_DEVICE void Place(RowShifts row, uint32_t queen) {
    columns |= queen << row.half;
    rising |= queen << row.rising;
    falling |= queen << row.falling;
  }
};

// One load, instead of four.
NQUEENS_DEVICE RowShifts LoadRow(const FillArguments& arguments, uint32_t index) {
  const simt::Global<uint32_t> words = {reinterpret_cast<uint32_t*>(arguments.rows.data),
                                        arguments.rows.size};
  const uint32_t word = simt::At(words, index);
  return {static_cast<uint8_t>(word), static_cast<uint8_t>(word >> 8),
          static_cast<uint8_t>(word >> 16), static_cast<uint8_t>(word >> 24)};
}

struct Task {
  const Fill* fill;
  uint32_t number;
};

// The lanes of a warp get neighboring tasks of one fill; some may lie past its end.
NQUEENS_DEVICE Task TaskOf(const FillArguments& arguments, uint32_t batch) {
  uint32_t low = 0;
  NQUEENS_ROLLED
  for (uint32_t high = arguments.shares.size; high - low > 1;) {
    const uint32_t middle = (low + high) / 2;
    (simt::At(arguments.shares, middle).first_batch <= batch ? low : high) = middle;
  }
  const Share share = simt::At(arguments.shares, low);
  return {&simt::At(arguments.fills, share.fill),
          share.first_task + (batch - share.first_batch) * simt::kWarpSize + simt::Lane()};
}

// Places a class's fixed queens, each on the free column that a digit of `number` picks, and takes
// those digits off. False if two queens share a diagonal.
NQUEENS_DEVICE bool PlaceFixed(const FillArguments& arguments, const ClassFill& queens,
                               uint32_t& number, Taken& taken) {
  bool fits = true;
  NQUEENS_ROLLED
  for (uint32_t i = 1; i <= queens.fixed; ++i) {
    const RowShifts row = LoadRow(arguments, queens.first_row + queens.size - i);
    uint32_t free = ~taken.columns >> row.half & queens.may;
    const uint32_t radix = simt::PopCount(free);
    NQUEENS_ROLLED
    for (uint32_t digit = number % radix; digit > 0; --digit) {
      free &= free - 1;
    }
    number /= radix;
    fits = fits && (taken.OpenIn(row) & simt::LowestBit(free)) != 0;
    taken.Place(row, simt::LowestBit(free));
  }
  return fits;
}

NQUEENS_DEVICE void AddLeaf(const Tables& tables, uint32_t entry) {
  const uint32_t bit = entry << tables.log_entry_bits;
  simt::Add(tables.words, bit / 32, 1U << bit % 32);
}

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::gpu
