#include "kernels/color/join/table.h"

#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/join/table.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// The OR of a table's entries, which none of them exceeds.
uint32_t UpperBound(const Table& table, size_t rows) {
  const hn::ScalableTag<uint16_t> shorts;
  auto bits = hn::Zero(shorts);
  for (size_t i = 0; i < rows * table.stride(); i += hn::Lanes(shorts)) {
    bits = hn::Or(bits, hn::Load(shorts, table.Row(0) + i));
  }
  HWY_ALIGN uint16_t lanes[hn::MaxLanes(shorts)];
  hn::Store(bits, shorts, lanes);
  uint32_t bound = 0;
  for (const uint16_t lane : lanes) bound |= lane;
  return bound;
}

using Longs = hn::ScalableTag<uint64_t>;

// Exact if entries fit 15 bits, and no lane's sum outgrows 31.
HWY_INLINE hn::Vec<Longs> NarrowRowDot(const uint16_t* white, const uint16_t* black,
                                       const uint16_t* wanted, size_t size) {
  const hn::ScalableTag<uint16_t> shorts;
  const hn::ScalableTag<int16_t> signed_shorts;
  const hn::ScalableTag<int32_t> words;
  auto sums = hn::Zero(words);
  auto more_sums = hn::Zero(words);
  for (size_t i = 0; i < size; i += hn::Lanes(shorts)) {
    const auto masked = hn::And(hn::Load(shorts, black + i), hn::LoadU(shorts, wanted + i));
    sums = hn::ReorderWidenMulAccumulate(words,
                                         hn::BitCast(signed_shorts, hn::Load(shorts, white + i)),
                                         hn::BitCast(signed_shorts, masked), sums, more_sums);
  }
  const auto pairs = hn::BitCast(Longs(), hn::Add(sums, more_sums));
  return hn::Add(hn::ShiftRight<32>(pairs), hn::And(pairs, hn::Set(Longs(), UINT32_MAX)));
}

HWY_INLINE hn::Vec<Longs> WideRowDot(const uint16_t* white, const uint16_t* black,
                                     const uint16_t* wanted, size_t size, uint16_t zero) {
  uint64_t sum = 0;
  for (size_t i = 0; i < size; ++i) {
    sum += static_cast<uint64_t>(white[i] - zero) * ((black[i] - zero) & wanted[i]);
  }
  return hn::IfThenElseZero(hn::FirstN(Longs(), 1), hn::Set(Longs(), sum));
}

std::optional<Count> WeightedDotOnTarget(const Strip& strip, const Table& white,
                                         const Table& black) {
  const Term& term = strip.term;
  const int parity = white.row_parity();
  const std::span<const HalfSet> row_sets = strip.Sets(parity);
  const std::span<const HalfSet> column_sets = strip.Sets(1 - parity);
  const size_t rows = row_sets.size();
  const size_t columns = column_sets.size();
  const size_t stride = white.stride();
  const uint16_t zero = white.zero();
  const uint64_t white_bound = UpperBound(white, rows);
  const uint64_t black_bound = UpperBound(black, rows);
  if (std::max(white_bound, black_bound) == Table::kFull) {
    for (const Table* table : {&white, &black}) {
      if (std::count(table->Row(0), table->Row(rows), Table::kFull) > 0) return std::nullopt;
    }
  }
  const bool is_narrow = zero == 0 && std::max(white_bound, black_bound) <= INT16_MAX &&
                         white_bound * black_bound * (stride / 4) <= INT32_MAX;

  std::vector<uint16_t> plain(stride);
  std::vector<size_t> other_columns;
  for (size_t column = 0; column < columns; ++column) {
    if (term.IsPlain(1 - parity, column_sets[column])) {
      plain[column] = UINT16_MAX;
    } else {
      other_columns.push_back(column);
    }
  }

  // A table has under 2^28 entries, and a weighted product is under 2^34.
  uint64_t sum = 0;
  auto bulk = hn::Zero(Longs());
  for (size_t row = 0; row < rows; ++row) {
    const uint16_t* const whites = white.Row(row);
    const uint16_t* const blacks = black.Row(row);
    const auto add = [&](size_t column) {
      const auto product = static_cast<uint64_t>(whites[column] - zero) * (blacks[column] - zero);
      if (product == 0) return;
      sum += product * term.WeightOf(parity == 0 ? Halves{row_sets[row], column_sets[column]}
                                                 : Halves{column_sets[column], row_sets[row]});
    };
    if (!term.IsPlain(parity, row_sets[row])) {
      for (size_t column = 0; column < columns; ++column) add(column);
      continue;
    }
    for (const size_t column : other_columns) add(column);
    bulk = hn::Add(bulk, is_narrow ? NarrowRowDot(whites, blacks, plain.data(), stride)
                                   : WideRowDot(whites, blacks, plain.data(), stride, zero));
  }
  return Count(sum + term.bulk_weight() * hn::GetLane(hn::SumOfLanes(Longs(), bulk)));
}

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color {

HWY_EXPORT(WeightedDotOnTarget);

std::optional<Count> WeightedDot(const Strip& strip, const Table& white, const Table& black) {
  return HWY_DYNAMIC_DISPATCH(WeightedDotOnTarget)(strip, white, black);
}

}  // namespace nqueens::color
#endif
