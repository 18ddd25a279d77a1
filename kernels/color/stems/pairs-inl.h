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
#include "kernels/color/stems/bit_sum-inl.h"
#include "kernels/color/stems/color_counter.h"
#include "kernels/color/stems/squares-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// What one station adds to, for one bundle.
struct PairSums {
  HalfSet columns;  // Those that its pairs have.
  std::span<const ColumnPair> pairs;
  Entry* first;
  size_t pitch;  // From one place to the next.
};

class PairCounter {
 public:
  HWY_INLINE explicit PairCounter(Squares squares) : squares_(squares) {}

  // Adds the leaves of 1 to kMostWords words, and returns what it added.
  HWY_INLINE Words Add(std::span<const Slices> words, const Bundle& bundle, const PairSums& sums) {
    static constexpr auto kByShape = []<int... kIndex>(std::integer_sequence<int, kIndex...>) {
      return std::array{std::array{&PairCounter::AddWords<kIndex + 1, 2>...},
                        std::array{&PairCounter::AddWords<kIndex + 1, 1>...}};
    }
    (std::make_integer_sequence<int, kWordsAtOnce>());
    NQUEENS_ASSERT(!words.empty() && words.size() <= kMostWords);
    if (kWordsAtOnce < kMostWords && words.size() > kWordsAtOnce)
      return AddInTurns(words, bundle, sums);
    if constexpr (!kHoldsColumn) FindAllSquares(words, bundle, sums.columns);
    return (this->*kByShape[bundle.is_doubled ? 1 : 0][words.size() - 1])(words.data(), bundle,
                                                                          sums);
  }

 private:
  // With emulated vectors, a loop for every number of words would take the compiler a minute.
  static constexpr size_t kWordsAtOnce = HWY_TARGET == HWY_EMU128 ? 3 : kMostWords;

  // Where one vector has all rows, and there are 32 registers, a column's squares stay in those
  // while it meets all columns to its left. Elsewhere all squares are found first.
  static constexpr bool kHoldsColumn = kLanes == kMaxHalfWidth;

  using Column = FreeSquares[kMostWords];

  // The queens stand in two *orders*: the first row's in the right column, or in the left. A
  // doubled bundle has both in its lanes, and so needs only the first.
  template <int kWords, int kOrders>
  static HWY_INLINE Words AddPair(const FreeSquares* right, const FreeSquares* left,
                                  ColumnPair pair, const Bundle& bundle, const PairSums& sums) {
    NQUEENS_ASSERT(pair.left < pair.right);
    NoteWork(Work::kPairsCounted, kWords * kOrders);
    const auto both_free = [&](int term) HWY_ATTR {
      const int word = term / kOrders;
      const int order = term % kOrders;
      return hn::And(right[word].ends[order], left[word].ends[1 - order]);
    };
    const Words count = BitSum<kWords * kOrders>::Count(
        both_free, LoadWords(bundle.at_peace[size_t{pair.right} - pair.left].data()));
    Entry* const sum = sums.first + pair.place * sums.pitch;
    hn::Store(hn::Add(count, LoadWords(sum)), WordTag(), sum);
    return count;
  }

  // The sums are passed by value, so that no store seems to change them.
  template <int kWords, int kOrders>
  HWY_INLINE Words AddFoundPairs(const Bundle& bundle, const PairSums sums) const {
    Words added = hn::Zero(WordTag());
    for (const ColumnPair& pair : sums.pairs) {
      added = hn::Add(
          added, AddPair<kWords, kOrders>(free_[pair.right], free_[pair.left], pair, bundle, sums));
    }
    return added;
  }

  template <int kWords, int kOrders>
  HWY_INLINE Words AddColumnByColumn(const Slices* words, const Bundle& bundle,
                                     const PairSums sums) {
    const SquareFinder squares = squares_;
    const AnyFinder finder(bundle);
    Words added = hn::Zero(WordTag());
    auto pair = sums.pairs.begin();
    for (HalfSet rest = sums.columns; rest != 0; rest &= rest - 1) {
      const size_t right = std::countr_zero(rest);
      FreeSquares held[kWords];
      HWY_UNROLL(12) for (int word = 0; word < kWords; ++word) {
        held[word] = squares.Find(finder, words[word], right);
        HWY_UNROLL(2)
        for (int end = 2 - kOrders; end < 2; ++end)
          free_[right][word].ends[end] = held[word].ends[end];
      }
      for (; pair != sums.pairs.end() && pair->right == right; ++pair)
        added =
            hn::Add(added, AddPair<kWords, kOrders>(held, free_[pair->left], *pair, bundle, sums));
    }
    NQUEENS_ASSERT(pair == sums.pairs.end());
    return added;
  }

  template <int kWords, int kOrders>
  Words AddWords(const Slices* words, const Bundle& bundle, const PairSums& sums) {
    if constexpr (kHoldsColumn) {
      return AddColumnByColumn<kWords, kOrders>(words, bundle, sums);
    } else {
      return AddFoundPairs<kWords, kOrders>(bundle, sums);
    }
  }

  HWY_NOINLINE Words AddInTurns(std::span<const Slices> words, const Bundle& bundle,
                                const PairSums& sums) {
    const Words first = Add(words.first(kWordsAtOnce), bundle, sums);
    return hn::Add(first, Add(words.subspan(kWordsAtOnce), bundle, sums));
  }

  HWY_NOINLINE void FindAllSquares(std::span<const Slices> words, const Bundle& bundle,
                                   HalfSet columns) {
    const SquareFinder squares = squares_;
    const auto find_by = [&](const auto& finder) HWY_ATTR {
      for (size_t word = 0; word < words.size(); ++word) {
        for (HalfSet rest = columns; rest != 0; rest &= rest - 1) {
          const size_t column = std::countr_zero(rest);
          const FreeSquares found = squares.Find(finder, words[word], column);
          HWY_UNROLL(2)
          for (int end = 0; end < 2; ++end) free_[column][word].ends[end] = found.ends[end];
        }
      }
    };
    bundle.fold ? find_by(FoldedFinder(*bundle.fold)) : find_by(AnyFinder(bundle));
  }

  Column free_[kMaxHalfWidth];
  SquareFinder squares_;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
