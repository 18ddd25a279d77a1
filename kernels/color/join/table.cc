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

std::optional<Count> WeightedDotOnTarget(const Strip& strip, const Table& white,
                                         const Table& black) {
  const Term& term = strip.term;
  const size_t rows = strip.even_sets.size();
  const size_t columns = strip.odd_sets.size();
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

  std::vector<uint16_t> untied(stride);
  std::vector<size_t> tie_columns;
  for (size_t column = 0; column < columns; ++column) {
    if (term.IsOddTie(strip.odd_sets[column])) {
      tie_columns.push_back(column);
    } else {
      untied[column] = UINT16_MAX;
    }
  }

  // A table has under 2^28 entries, and a weighted product is under 2^34.
  uint64_t sum = 0;
  auto bulk = hn::Zero(Longs());
  for (size_t row = 0; row < rows; ++row) {
    const HalfSet even = strip.even_sets[row];
    const uint16_t* const whites = white.Row(row);
    const uint16_t* const blacks = black.Row(row);
    const auto product = [&](size_t column) {
      return static_cast<uint64_t>(whites[column] - zero) * (blacks[column] - zero);
    };
    const auto weighted = [&](size_t column) {
      return product(column) * term.WeightOf({even, strip.odd_sets[column]});
    };
    if (term.IsEvenTie(even)) {
      for (size_t column = 0; column < columns; ++column) sum += weighted(column);
      continue;
    }
    for (const size_t column : tie_columns) sum += weighted(column);
    // Shifting by a mirror factor of 1 or 2 multiplies by twice that factor.
    const int shift = term.MirrorFactor(even);
    if (is_narrow) {
      bulk = hn::Add(bulk,
                     hn::ShiftLeftSame(NarrowRowDot(whites, blacks, untied.data(), stride), shift));
    } else {
      for (size_t column = 0; column < columns; ++column) {
        sum += untied[column] != 0 ? product(column) << shift : 0;
      }
    }
  }
  return Count(sum + hn::GetLane(hn::SumOfLanes(Longs(), bulk)));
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
