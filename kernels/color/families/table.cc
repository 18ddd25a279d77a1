#include "kernels/color/families/table.h"

#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/families/table.cc"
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

// Exact if weighted entries fit 15 bits, and no lane's sum outgrows 31.
HWY_INLINE hn::Vec<Longs> NarrowRowDot(const uint16_t* white, const uint16_t* black,
                                       const uint16_t* weights, size_t size) {
  const hn::ScalableTag<uint16_t> shorts;
  const hn::ScalableTag<int16_t> signed_shorts;
  const hn::ScalableTag<int32_t> words;
  auto sums = hn::Zero(words);
  auto more_sums = hn::Zero(words);
  for (size_t i = 0; i < size; i += hn::Lanes(shorts)) {
    const auto weighted = hn::Mul(hn::Load(shorts, black + i), hn::LoadU(shorts, weights + i));
    sums = hn::ReorderWidenMulAccumulate(words,
                                         hn::BitCast(signed_shorts, hn::Load(shorts, white + i)),
                                         hn::BitCast(signed_shorts, weighted), sums, more_sums);
  }
  const auto pairs = hn::BitCast(Longs(), hn::Add(sums, more_sums));
  return hn::Add(hn::ShiftRight<32>(pairs), hn::And(pairs, hn::Set(Longs(), UINT32_MAX)));
}

HWY_INLINE hn::Vec<Longs> WideRowDot(const uint16_t* white, const uint16_t* black,
                                     const uint16_t* weights, size_t size, uint16_t zero) {
  uint64_t sum = 0;
  for (size_t i = 0; i < size; ++i) {
    sum += static_cast<uint64_t>(white[i] - zero) * (black[i] - zero) * weights[i];
  }
  return hn::IfThenElseZero(hn::FirstN(Longs(), 1), hn::Set(Longs(), sum));
}

// Most rows of a table weigh most of its columns alike, and vector code takes those.
class SharedWeights {
 public:
  SharedWeights(const Strip& strip, size_t stride) : strip_(strip), stride_(stride) {
    for (size_t column = 0; column < strip.odd_sets.size(); ++column) {
      if (!IsShared(1, strip.odd_sets[column])) other_columns_.push_back(column);
    }
  }

  // Zero for the other columns. Null if the row shares no weights.
  const uint16_t* Of(HalfSet even) {
    if (!IsShared(0, even)) return nullptr;
    std::vector<uint16_t>& weights = weights_[strip_.term.IsPlain(0, even) ? 0 : 1];
    if (weights.empty()) {
      for (const HalfSet odd : strip_.odd_sets)
        weights.push_back(strip_.term.WeightOf({even, odd}));
      for (const size_t column : other_columns_) weights[column] = 0;
      weights.resize(stride_);
    }
    return weights.data();
  }

  std::span<const size_t> other_columns() const { return other_columns_; }

 private:
  bool IsShared(int parity, HalfSet set) const {
    return strip_.term.ranking() == Ranking::kByRing || strip_.term.IsPlain(parity, set);
  }

  const Strip& strip_;
  size_t stride_;
  std::vector<size_t> other_columns_;
  std::array<std::vector<uint16_t>, 2> weights_;  // For plain rows, and for the rest.
};

std::optional<Count> WeightedDotOnTarget(const Strip& strip, const Table& white,
                                         const Table& black) {
  const size_t rows = strip.even_sets.size();
  const size_t stride = white.stride();
  const uint16_t zero = white.zero();
  const uint64_t white_bound = UpperBound(white, rows);
  const uint64_t black_bound = UpperBound(black, rows);
  if (std::max(white_bound, black_bound) == Table::kFull) {
    for (const Table* table : {&white, &black}) {
      if (std::count(table->Row(0), table->Row(rows), Table::kFull) > 0) return std::nullopt;
    }
  }
  const uint64_t weighted_bound = kHighestWeight * black_bound;
  const bool is_narrow = zero == 0 && std::max(white_bound, weighted_bound) <= INT16_MAX &&
                         white_bound * weighted_bound * (stride / 4) <= INT32_MAX;

  // A table has under 2^28 entries, and a weighted product is under 2^34.
  uint64_t sum = 0;
  auto bulk = hn::Zero(Longs());
  SharedWeights shared(strip, stride);
  for (size_t row = 0; row < rows; ++row) {
    const HalfSet even = strip.even_sets[row];
    const uint16_t* const whites = white.Row(row);
    const uint16_t* const blacks = black.Row(row);
    const auto add = [&](size_t column) {
      const auto product = static_cast<uint64_t>(whites[column] - zero) * (blacks[column] - zero);
      if (product != 0) sum += product * strip.term.WeightOf({even, strip.odd_sets[column]});
    };
    const uint16_t* const weights = shared.Of(even);
    if (weights == nullptr) {
      for (size_t column = 0; column < white.columns(); ++column) add(column);
      continue;
    }
    for (const size_t column : shared.other_columns()) add(column);
    bulk = hn::Add(bulk, is_narrow ? NarrowRowDot(whites, blacks, weights, stride)
                                   : WideRowDot(whites, blacks, weights, stride, zero));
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
