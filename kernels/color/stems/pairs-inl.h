// Step 4: counts the last two queens, and never places them. For two free columns, a half's entry
// gains the placements that leave a square free in each of its two last rows. A lane is a half.
// Compiled once for each vector target.
#if defined(NQUEENS_STEMS_PAIRS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_PAIRS_INL_H_
#undef NQUEENS_STEMS_PAIRS_INL_H_
#else
#define NQUEENS_STEMS_PAIRS_INL_H_
#endif

#include <array>
#include <span>
#include <utility>

#include "kernels/color/stems/bit_sum-inl.h"
#include "kernels/color/stems/cover.h"
#include "kernels/color/stems/slice-inl.h"
#include "kernels/color/stems/tallies-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// Picks a row for each lane, from the words of all rows.
class RowPicker {
 public:
  static constexpr size_t kVectors = kMaxHalfWidth / kLanes;

  HWY_INLINE explicit RowPicker(const Batch::Lanes& rows) : rows_(LoadWords(rows.data())) {}

  HWY_INLINE Words operator()(const Words (&words)[kVectors]) const {
#if HWY_TARGET == HWY_NEON && HWY_ARCH_ARM_A64
    const Words bytes = hn::Add(hn::Mul(rows_, Broadcast(0x04040404)), Broadcast(0x03020100));
    const auto table = [&](size_t i) { return vreinterpretq_u8_u32(words[i].raw); };
    return Words(vreinterpretq_u32_u8(
        vqtbl4q_u8({table(0), table(1), table(2), table(3)}, vreinterpretq_u8_u32(bytes.raw))));
#else
    const auto lanes = hn::IndicesFromVec(WordTag(), hn::And(rows_, Broadcast(kLanes - 1)));
    Words picked = hn::TableLookupLanes(words[0], lanes);
    HWY_UNROLL(4) for (size_t i = 1; i < kVectors; ++i) {
      picked = hn::IfThenElse(hn::Gt(rows_, Broadcast(i * kLanes - 1)),
                              hn::TableLookupLanes(words[i], lanes), picked);
    }
    return picked;
#endif
  }

 private:
  Words rows_;
};

// `entries` is at the place of the columns in use. A doubled batch has both orders of its two
// queens in its lanes, and so needs one product a word, not two. Returns what it added.
template <int kWords, bool kIsDoubled>
Words CountPairsOf(const Slices* slices, Squares squares, HalfSet free_columns, const Batch& batch,
                   Entry* entries) {
  // For each lane's first and second row, the placements that leave the column's square free.
  struct Column {
    HWY_INLINE Column() {}  // An implicit one would not be compiled for this target.

    Words ends[2][kWords];
    size_t stride;
    int index;
  } columns[kMaxHalfWidth];
  const RowPicker pick_first(batch.ends[0]);
  const RowPicker pick_second(batch.ends[1]);
  Words added = hn::Zero(WordTag());
  for (Column* next = columns; free_columns != 0; free_columns &= free_columns - 1, ++next) {
    const int column = std::countr_zero(free_columns);
    Words first[kWords];
    Words second[kWords];
    HWY_UNROLL(16) for (int word = 0; word < kWords; ++word) {
      const uint32_t* const rising = slices[word].RisingFrom(squares, column);
      const uint32_t* const falling = slices[word].FallingFrom(squares, column);
      Words rows[RowPicker::kVectors];
      HWY_UNROLL(4) for (size_t i = 0; i < RowPicker::kVectors; ++i) {
        rows[i] = hn::And(hn::LoadU(WordTag(), rising + i * kLanes),
                          hn::LoadU(WordTag(), falling + i * kLanes));
      }
      first[word] = pick_first(rows);
      second[word] = next->ends[1][word] = pick_second(rows);
      if constexpr (!kIsDoubled) next->ends[0][word] = first[word];
    }
    next->stride = kStrides[column];
    next->index = column;

    Entry* const with_column = entries + kStrides[column];
    for (const Column* other = columns; other != next; ++other) {
      const auto product = [&](int i) HWY_ATTR {
        return i < kWords ? hn::And(first[i], other->ends[1][i])
                          : hn::And(second[i - kWords], other->ends[0][i - kWords]);
      };
      const Words at_peace = LoadWords(batch.at_peace[column - other->index].data());
      const Words count = BitSum < kIsDoubled ? kWords : 2 * kWords > ::Count(product, at_peace);
      Entry* const entry = with_column + other->stride;
      hn::Store(hn::Add(count, LoadWords(entry)), WordTag(), entry);
      added = hn::Add(added, count);
    }
  }
  return added;
}

// Takes from 1 to kMostWords slices.
HWY_INLINE Words CountPairs(std::span<const Slices> slices, Squares squares, HalfSet free_columns,
                            const Batch& batch, Entry* entries) {
  static constexpr auto kByShape = []<int... kIndex>(std::integer_sequence<int, kIndex...>) {
    return std::array{std::array{&CountPairsOf<kIndex + 1, false>...},
                      std::array{&CountPairsOf<kIndex + 1, true>...}};
  }
  (std::make_integer_sequence<int, kMostWords>());
  return kByShape[batch.is_doubled ? 1 : 0][slices.size() - 1](slices.data(), squares, free_columns,
                                                               batch, entries);
}

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
