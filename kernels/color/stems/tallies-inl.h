// Where the entries of a stem's batches are summed. Compiled once for each vector target.
#if defined(NQUEENS_STEMS_TALLIES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_TALLIES_INL_H_
#undef NQUEENS_STEMS_TALLIES_INL_H_
#else
#define NQUEENS_STEMS_TALLIES_INL_H_
#endif

#include <array>
#include <vector>

#include "kernels/color/stems/color_counter.h"
#include "kernels/color/stems/cover.h"
#include "kernels/color/stems/words-inl.h"
#include "kernels/pages.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// A batch keeps a vector of entries for each set of columns, at the sum of the columns' strides.
// No stride is below the sum of the earlier ones, so sets of one size never meet; the excess
// spreads them over the cache.
inline constexpr auto kStrides = [] {
  std::array<size_t, kMaxHalfWidth + 1> strides = {0, kLanes};
  for (size_t i = 2; i < strides.size(); ++i) {
    strides[i] = 2 * strides[i - 1] + (i > 6 ? kLanes : 0);
  }
  return strides;
}();

constexpr size_t PlaceOf(HalfSet columns) {
  size_t place = 0;
  for (; columns != 0; columns &= columns - 1) place += kStrides[std::countr_zero(columns)];
  return place;
}

// All entries are zero between stems.
class Tallies {
 public:
  Tallies() { entries_.PreferHugePages(0, kStrides.back()); }

  // For open classes of so many queens, on so many columns.
  void Prepare(int width, int queens) {
    if (width == width_ && queens == queens_) return;
    width_ = width;
    queens_ = queens;
    places_.clear();
    for (const HalfSet columns : SubsetsOfSize(width, queens)) places_.push_back(PlaceOf(columns));
    lines_.resize(kLanes * places_.size());
  }

  Entry* Of(size_t batch) const { return base_ + batch * kStrides[width_]; }

  // Delivers each member's entries, and clears them. Returns their sum, in 32 bits.
  HWY_NOINLINE uint32_t Drain(size_t index, const Batch& batch, ColorCounter::Deliver deliver) {
    const size_t sets = places_.size();
    const size_t members = batch.members.size();
    Entry* const lines = lines_.data();
    Words sum = hn::Zero(WordTag());
    for (size_t set = 0; set < sets; ++set) {
      Entry* const lanes = Of(index) + places_[set];
      sum = hn::Add(sum, LoadWords(lanes));
      if (batch.is_doubled) {
        for (size_t lane = 0; lane < kLanes / 2; ++lane) lanes[lane] += lanes[lane + kLanes / 2];
      }
      for (size_t lane = 0; lane < members; ++lane) lines[lane * sets + set] = lanes[lane];
      StoreZeros(lanes);
    }
    for (size_t lane = 0; lane < members; ++lane) deliver(batch.members[lane], lines + lane * sets);
    return SumOfLanes(sum);
  }

 private:
  static constexpr size_t kMostHalvesOfStem = kMaxHalfWidth * (kMaxHalfWidth - 1) / 2;

  Pages<Entry> entries_{(kMostHalvesOfStem / kLanes + 1) * kStrides.back()};
  Entry* base_ = entries_.data();
  std::vector<size_t> places_;  // By rank.
  std::vector<Entry> lines_;
  int width_ = 0;
  int queens_ = 0;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
