// Step 4: counts the last two queens, and never places them. Compiled once for each vector target.
//
// Placing them would cost a few instructions for every leaf. But for two free columns, a half's
// entry just gains the placements that leave a square free in each of its two last rows: the bits
// of an AND of two words. A vector's lanes are the halves of a bundle.
#if defined(NQUEENS_STEMS_PAIRS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_PAIRS_INL_H_
#undef NQUEENS_STEMS_PAIRS_INL_H_
#else
#define NQUEENS_STEMS_PAIRS_INL_H_
#endif

#include <array>
#include <span>
#include <utility>

#include "kernels/base/checked.h"
#include "kernels/color/clusters/stems/bit_sum-inl.h"
#include "kernels/color/clusters/stems/bundle_sums-inl.h"
#include "kernels/color/clusters/stems/cover.h"
#include "kernels/color/clusters/stems/slice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// Picks a row for each lane, from the words of all rows.
class RowPicker {
 public:
  static constexpr size_t kVectors = kMaxHalfWidth / kLanes;

  HWY_INLINE explicit RowPicker(const Bundle::Lanes& rows) : rows_(LoadWords(rows.data())) {}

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

// Keeps the compiler from working out a pointer again in an inner loop.
template <class T>
HWY_INLINE T* Settled(T* pointer) {
  asm("" : "+r"(pointer));
  return pointer;
}

class PairCounter {
 public:
  HWY_INLINE PairCounter(Squares squares, int width, const WantedColumns& wanted)
      : all_columns_(LowBits(width)),
        wanted_(wanted.size() < wanted.sets().size() ? &wanted : nullptr) {
    for (int column = 0; column < width; ++column) {
      layouts_[column] = {static_cast<uint32_t>(kStrides[column]),
                          static_cast<uint16_t>(column * kMostLanes),
                          static_cast<uint16_t>(1 << column), Slices::RisingFrom(squares, column),
                          Slices::FallingFrom(squares, column)};
    }
  }

  // Takes a group's columns, for all its pieces and bundles.
  HWY_INLINE void Begin(HalfSet taken) {
    taken_ = taken;
    Column* end = columns_;
    for (HalfSet free = all_columns_ ^ taken; free != 0; free &= free - 1)
      static_cast<ColumnLayout&>(*end++) = layouts_[std::countr_zero(free)];
    end_ = end;
  }

  // Adds the leaves of 1 to kMostWords slices to a bundle's entries, and returns what it added.
  HWY_INLINE Words Add(std::span<const Slices> slices, const Bundle& bundle, Entry* entries) {
    static constexpr auto kByShape = []<int... kIndex>(std::integer_sequence<int, kIndex...>) {
      return std::array{std::array{&PairCounter::AddPairs<kIndex + 1, false>...},
                        std::array{&PairCounter::AddPairs<kIndex + 1, true>...}};
    }
    (std::make_integer_sequence<int, kWordsAtOnce>());
    NQUEENS_ASSERT(!slices.empty() && slices.size() <= kMostWords);
    if (kWordsAtOnce < kMostWords && slices.size() > kWordsAtOnce)
      return AddInTurns(slices, bundle, entries);
    if (!kFindsWhileAdding) FindSquares(slices, bundle);
    return (this->*kByShape[bundle.is_doubled ? 1 : 0][slices.size() - 1])(
        slices.data(), bundle, entries + OffsetOf(taken_));
  }

 private:
  // With emulated vectors, a loop for every number of words would take the compiler a minute.
  static constexpr size_t kWordsAtOnce = HWY_TARGET == HWY_EMU128 ? 3 : kMostWords;

  // Where one vector has all rows, a column's squares are found as its turn comes, in registers.
  static constexpr bool kFindsWhileAdding = kLanes == kMaxHalfWidth;

  HWY_NOINLINE Words AddInTurns(std::span<const Slices> slices, const Bundle& bundle,
                                Entry* entries) {
    const Words first = Add(slices.first(kWordsAtOnce), bundle, entries);
    return hn::Add(first, Add(slices.subspan(kWordsAtOnce), bundle, entries));
  }

  // Where a column's data lie.
  struct ColumnLayout {
    uint32_t stride;
    uint16_t peace_offset;
    uint16_t bit;
    uint32_t rising;  // The words of its first square's diagonals.
    uint32_t falling;
  };

  struct Column : ColumnLayout {
    HWY_INLINE Column() {}

    // For each of its squares from `row` on, the placements that leave it free.
    HWY_INLINE Words RowsFrom(const Slices& slices, ptrdiff_t row) const {
      return hn::And(hn::LoadU(WordTag(), slices.words.data() + rising + row),
                     hn::LoadU(WordTag(), slices.words.data() + falling + row));
    }

    // By word, for each lane's first and second row: the placements that leave its square free.
    Words free[kMostWords][2];
  };

  // For each word and column, `pick` turns the words from its first square's on into the two ends'.
  template <class Pick>
  HWY_INLINE void ForEachSquare(std::span<const Slices> slices, const Pick& pick) {
    Column* const end = end_;
    for (size_t word = 0; word < slices.size(); ++word) {
      for (Column* column = columns_; column != end; ++column) {
        const auto rows_from = [&](ptrdiff_t row)
                                   HWY_ATTR { return column->RowsFrom(slices[word], row); };
        pick(rows_from, column->free[word]);
      }
    }
  }

  HWY_INLINE void FindSquares(std::span<const Slices> slices, const Bundle& bundle) {
    if (!bundle.fold) {
      const RowPicker first(bundle.ends[0]);
      const RowPicker second(bundle.ends[1]);
      return ForEachSquare(slices, [&](const auto& rows_from, Words* free) HWY_ATTR {
        Words rows[RowPicker::kVectors];
        HWY_UNROLL(4)
        for (size_t i = 0; i < RowPicker::kVectors; ++i) rows[i] = rows_from(i * kLanes);
        free[0] = first(rows);
        free[1] = second(rows);
      });
    }
    const Bundle::Fold& fold = *bundle.fold;
    const ptrdiff_t low = fold.low;
    const ptrdiff_t high = fold.high;
    const WordMask is_high = hn::MaskFromVec(LoadWords(fold.is_high.data()));
    const auto first = hn::SetTableIndices(WordTag(), fold.lanes[0].data());
    const auto second = hn::SetTableIndices(WordTag(), fold.lanes[1].data());
    ForEachSquare(slices, [&](const auto& rows_from, Words* free) HWY_ATTR {
      const Words rows = hn::IfThenElse(is_high, rows_from(high), rows_from(low));
      free[0] = hn::TableLookupLanes(rows, first);
      free[1] = hn::TableLookupLanes(rows, second);
    });
  }

  // A doubled bundle has both orders of its two queens in its lanes, and so needs one product a
  // word, not two.
  template <int kWords, bool kIsDoubled>
  Words AddPairs(const Slices* slices, const Bundle& bundle, Entry* entries) {
    constexpr int kOrders = kIsDoubled ? 1 : 2;
    constexpr int kProducts = kOrders * kWords;
    const Column* const end = end_;
    const WantedColumns* const wanted = wanted_;
    const RowPicker first(bundle.ends[0]);
    const RowPicker second(bundle.ends[1]);
    Words added = hn::Zero(WordTag());
    for (Column* right = columns_ + (kFindsWhileAdding ? 0 : 1); right < end; ++right) {
      constexpr int kHeld = std::min(kProducts, HeldWords(kLanes));
      Words held[kHeld];
      if constexpr (kFindsWhileAdding) {
        HWY_UNROLL(12) for (int word = 0; word < kWords; ++word) {
          const Words rows[RowPicker::kVectors] = {right->RowsFrom(slices[word], 0)};
          const Words free[] = {first(rows), second(rows)};
          HWY_UNROLL(2) for (int order = 0; order < kOrders; ++order) {
            right->free[word][1 - order] = free[1 - order];
            if (word * kOrders + order < kHeld) held[word * kOrders + order] = free[order];
          }
        }
      } else {
        HWY_UNROLL(24)
        for (int i = 0; i < kHeld; ++i) held[i] = right->free[i / kOrders][i % kOrders];
      }
      Entry* const with_right = Settled(entries + right->stride);
      const uint32_t* const at_peace =
          Settled(bundle.at_peace[kMaxHalfWidth - 1].data() - right->peace_offset);
      const HalfSet taken = taken_ | right->bit;
      for (const Column* left = columns_; left != right; ++left) {
        if (wanted != nullptr && !wanted->Reaches(taken | left->bit)) continue;
        NoteWork(Work::kPairsCounted, kProducts);
        const auto product = [&](int i) HWY_ATTR {
          return hn::And(i < kHeld ? held[i] : right->free[i / kOrders][i % kOrders],
                         left->free[i / kOrders][1 - i % kOrders]);
        };
        const Words count =
            BitSum<kProducts>::Count(product, LoadWords(at_peace + left->peace_offset));
        Entry* const entry = with_right + left->stride;
        hn::Store(hn::Add(count, LoadWords(entry)), WordTag(), entry);
        added = hn::Add(added, count);
      }
    }
    return added;
  }

  Column columns_[kMaxHalfWidth];
  Column* end_ = columns_;
  ColumnLayout layouts_[kMaxHalfWidth];
  HalfSet taken_ = 0;
  HalfSet all_columns_;
  const WantedColumns* wanted_;  // Null if all are wanted.
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
