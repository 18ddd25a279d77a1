// Finds, from a word's slices, which placements leave the squares of a bundle's last rows free.
// Compiled once for each vector target.
#if defined(NQUEENS_STEMS_SQUARES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_SQUARES_INL_H_
#undef NQUEENS_STEMS_SQUARES_INL_H_
#else
#define NQUEENS_STEMS_SQUARES_INL_H_
#endif

#include "kernels/color/stems/plan.h"
#include "kernels/color/stems/slice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// For each lane of a bundle, the placements of one word that leave its square of one column free:
// in its first last row, and in its second.
struct FreeSquares {
  Words ends[2];
};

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

// Each kind of finder takes `rows_from`, which gives a vector with the words of one column's
// squares from any row on. This one serves every bundle.
class AnyFinder {
 public:
  HWY_INLINE explicit AnyFinder(const Bundle& bundle)
      : first_(bundle.ends[0]), second_(bundle.ends[1]) {}

  template <class RowsFrom>
  HWY_INLINE FreeSquares operator()(const RowsFrom& rows_from) const {
    Words rows[RowPicker::kVectors];
    HWY_UNROLL(4) for (size_t i = 0; i < RowPicker::kVectors; ++i) rows[i] = rows_from(i * kLanes);
    return {{first_(rows), second_(rows)}};
  }

 private:
  RowPicker first_;
  RowPicker second_;
};

// With an end's rows folded into one vector, one permutation picks them.
class FoldedFinder {
 public:
  HWY_INLINE explicit FoldedFinder(const Bundle::Fold& fold)
      : is_high_{hn::MaskFromVec(LoadWords(fold.is_high[0].data())),
                 hn::MaskFromVec(LoadWords(fold.is_high[1].data()))},
        first_(hn::SetTableIndices(WordTag(), fold.lanes[0].data())),
        second_(hn::SetTableIndices(WordTag(), fold.lanes[1].data())),
        low_(fold.low),
        high_(fold.high) {}

  template <class RowsFrom>
  HWY_INLINE FreeSquares operator()(const RowsFrom& rows_from) const {
    const Words low = rows_from(low_);
    const Words high = rows_from(high_);
    return {{hn::TableLookupLanes(hn::IfThenElse(is_high_[0], high, low), first_),
             hn::TableLookupLanes(hn::IfThenElse(is_high_[1], high, low), second_)}};
  }

 private:
  using Indices = decltype(hn::SetTableIndices(WordTag(), Bundle::Lanes().data()));

  WordMask is_high_[2];
  Indices first_;
  Indices second_;
  size_t low_;
  size_t high_;
};

// Where a word's slices have the diagonals through the first square of the first column. Each row
// raises both places by one. Each column raises the one, and lowers the other.
class SquareFinder {
 public:
  explicit SquareFinder(Squares squares)
      : rising_(squares.Rising(0, 0)),
        falling_(kWordBits + kLastDiagonal - squares.Falling(0, 0)) {}

  template <class Finder>
  HWY_INLINE FreeSquares Find(const Finder& finder, const Slices& word, size_t column) const {
    return finder([&](size_t row) HWY_ATTR {
      return hn::And(hn::LoadU(WordTag(), word.words.data() + rising_ + column + row),
                     hn::LoadU(WordTag(), word.words.data() + falling_ - column + row));
    });
  }

 private:
  size_t rising_;
  size_t falling_;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
