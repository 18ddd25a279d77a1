// Where the entries of a stem's bundles are summed. Compiled once for each vector target.
#if defined(NQUEENS_STEMS_BUNDLE_SUMS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_BUNDLE_SUMS_INL_H_
#undef NQUEENS_STEMS_BUNDLE_SUMS_INL_H_
#else
#define NQUEENS_STEMS_BUNDLE_SUMS_INL_H_
#endif

#include <array>
#include <span>

#include "kernels/base/pages.h"
#include "kernels/base/scratch.h"
#include "kernels/color/clusters/stems/color_counter.h"
#include "kernels/color/clusters/stems/cover.h"
#include "kernels/color/clusters/stems/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// A bundle keeps a vector of entries for each set of columns, at the sum of the columns' strides.
// No stride is below the sum of the earlier ones, so sets of one size never meet; the excess
// spreads them over the cache.
inline constexpr auto kStrides = [] {
  std::array<size_t, kMaxHalfWidth + 1> strides = {0, kLanes};
  for (size_t i = 2; i < strides.size(); ++i) {
    strides[i] = 2 * strides[i - 1] + (i > 6 ? kLanes : 0);
  }
  return strides;
}();

HWY_INLINE size_t OffsetOf(HalfSet columns) {
  static constexpr auto kByByte = [] {
    std::array<std::array<uint32_t, 256>, 2> offsets = {};
    for (size_t byte = 0; byte < 256; ++byte) {
      for (size_t bit = 0; bit < 8; ++bit) {
        offsets[0][byte] += (byte >> bit & 1) * kStrides[bit];
        offsets[1][byte] += (byte >> bit & 1) * kStrides[bit + 8];
      }
    }
    return offsets;
  }();
  return kByByte[0][columns % 256] + kByByte[1][columns / 256];
}

// All entries are zero between stems.
class BundleSums {
 public:
  BundleSums() { entries_.PreferHugePages(0, kStrides.back()); }

  void Prepare(int width, const WantedColumns& wanted) {
    width_ = width;
    wanted_ = &wanted;
    pitch_ = hwy::RoundUpTo(wanted.sets().size(), kLanes);
    lines_ = memory_.Reserve(kLanes * pitch_);
  }

  Entry* Of(size_t bundle) const { return base_ + bundle * kStrides[width_]; }

  // Delivers each member's entries, and clears them. Returns their sum, in 32 bits.
  HWY_NOINLINE uint32_t Drain(size_t index, const Bundle& bundle, ColorCounter::Deliver deliver) {
    const std::span<const uint16_t> sets = wanted_->sets();
    Entry* const entries = Of(index);
    Words sum = hn::Zero(WordTag());
    for (size_t first = 0; first < sets.size(); first += kLanes) {
      Words square[kLanes];
      HWY_UNROLL(16) for (size_t i = 0; i < kLanes; ++i) {
        // The last set may come again, and is zero by then.
        Entry* const lanes = entries + OffsetOf(sets[std::min(first + i, sets.size() - 1)]);
        square[i] = LoadWords(lanes);
        sum = hn::Add(sum, square[i]);
        StoreZeros(lanes);
      }
      TransposeLanes(square);
      HWY_UNROLL(16) for (size_t lane = 0; lane < kLanes; ++lane) {
        if (lane < kLanes / 2 && bundle.is_doubled)
          square[lane] = hn::Add(square[lane], square[lane + kLanes / 2]);
        hn::Store(square[lane], WordTag(), lines_ + lane * pitch_ + first);
      }
    }
    for (size_t lane = 0; lane < bundle.members.size(); ++lane)
      deliver(bundle.members[lane], lines_ + lane * pitch_);
    return SumOfLanes(sum);
  }

 private:
  static constexpr size_t kMostHalvesOfStem = kMaxHalfWidth * (kMaxHalfWidth - 1) / 2;

  Pages<Entry> entries_{(kMostHalvesOfStem / kLanes + 1) * kStrides.back()};
  Entry* base_ = entries_.data();
  const WantedColumns* wanted_ = nullptr;
  Scratch<Entry> memory_;
  Entry* lines_ = nullptr;  // By lane.
  size_t pitch_ = 0;
  int width_ = 0;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
