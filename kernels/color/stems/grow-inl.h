// Step 2: grows placements breadth first, a row at a time. Compiled once for each vector target.
#if defined(NQUEENS_STEMS_GROW_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_GROW_INL_H_
#undef NQUEENS_STEMS_GROW_INL_H_
#else
#define NQUEENS_STEMS_GROW_INL_H_
#endif

#include <array>
#include <span>
#include <utility>

#include "hwy/cache_control.h"
#include "kernels/color/line_sets.h"
#include "kernels/color/stems/findings.h"
#include "kernels/color/stems/placement.h"
#include "kernels/color/stems/tuning.h"
#include "kernels/color/stems/words-inl.h"
#include "kernels/pages.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// Placements that use the same odd columns, padded to whole words.
struct Group {
  const Diagonals* rising;
  const Diagonals* falling;
  size_t size;
};

// A stack of frontiers: the roots, then their children with one more queen, and so on. Each is
// grouped by the odd columns in use, and a group pulls from the groups of one column less.
// A row is given by the diagonals through its first square.
class Frontiers {
 public:
  // Of placements. No entry of a batch can then pass 32 bits: it sums 120 groups at most, twice.
  static constexpr size_t kMostRoom = kMostFrontierBytes / sizeof(Placement);
  static_assert(kMostRoom * 2 * 120 <= UINT32_MAX);

  Frontiers(size_t room, Findings& findings) : findings_(findings) {
    memory_.PreferHugePages(0, room);
    memory_.PreferHugePages(kGap, room);
  }

  // Starts over with these roots, and room for so many placements in all.
  void Plant(std::span<const Placement> roots, int width, size_t room) {
    DropFrom(0);
    for (size_t i = 0; i < roots.size(); ++i) {
      base()[i] = roots[i].rising;
      base()[i + kGap] = roots[i].falling;
    }
    width_ = width;
    room_ = room;
    extent_sums_[0] = 0;
    tops_[0] = Close(0, 0, roots.size());
    stored_ = 1;
  }

  // Checks the frontiers from `depth` on, now that all their children have been pulled.
  void DropFrom(size_t depth) {
    for (; stored_ > depth; --stored_) {
      Words parity = hn::Zero(WordTag());
      const std::span<const Diagonals> rising = RisingOf(stored_ - 1);
      for (const Diagonals* from = rising.data(); from < rising.data() + rising.size();
           from += kLanes)
        parity = hn::Xor(parity, hn::Xor(LoadWords(from), LoadWords(from + kGap)));
      uint32_t extents = extent_sums_[stored_ - 1];
      for (const HalfSet columns : SubsetsOfSize(width_, stored_ - 1))
        extents -= groups_[columns].begin + groups_[columns].end;
      findings_.Expect(SizeOf(XorOfLanes(parity)) % 2 == 0 && extents == 0, kFrontierChanged);
    }
  }

  // Replaces the frontiers beyond `depth` by one with a queen in `row`. False if it does not fit.
  bool Grow(size_t depth, Placement row) {
    DropFrom(depth + 1);
    extent_sums_[depth + 1] = 0;
    size_t top = tops_[depth];
    for (const HalfSet columns : SubsetsOfSize(width_, depth + 1)) {
      const size_t end = Pull<true>(row, columns, top);
      if (end > room_) return false;
      top = Close(columns, top, end);
    }
    tops_[depth + 1] = top;
    stored_ = depth + 2;
    return true;
  }

  std::span<Diagonals> RisingOf(size_t depth) const {
    return {base() + (depth == 0 ? 0 : tops_[depth - 1]), base() + tops_[depth]};
  }

  // Whether any one group of the next frontier fits.
  bool CanPeek(size_t depth) const {
    size_t largest = 0;
    for (const HalfSet columns : SubsetsOfSize(width_, depth)) {
      largest = std::max<size_t>(largest, groups_[columns].end - groups_[columns].begin);
    }
    return tops_[depth] + (depth + 1) * largest <= room_;
  }

  // One group of the next frontier, which need never be stored whole. Valid until the next call.
  HWY_INLINE Group Peek(size_t depth, Placement row, HalfSet columns) {
    return Padded(tops_[depth], Pull<false>(row, columns, tops_[depth]));
  }

 private:
  // From a placement's rising diagonals to its falling ones. The excess leaves room for padding,
  // and keeps the two apart in the cache.
  static constexpr size_t kGap = kMostRoom + 528;

  struct Extent {
    uint32_t begin;
    uint32_t end;
  };

  Diagonals* base() const { return memory_.data(); }

  static HWY_INLINE void Prefetch(const Diagonals* rising) {
    hwy::Prefetch(rising);
    hwy::Prefetch(rising + kGap);
  }

  static HWY_INLINE WordMask BothLack(Words first, Words its_bit, Words second, Words other_bit) {
#if HWY_TARGET <= HWY_AVX3
    return {_mm512_mask_testn_epi32_mask(_mm512_testn_epi32_mask(first.raw, its_bit.raw),
                                         second.raw, other_bit.raw)};
#else
    return hn::Eq(hn::OrAnd(hn::And(first, its_bit), second, other_bit), hn::Zero(WordTag()));
#endif
  }

  // Appends at `top`, and returns the new top: beyond the room, if it had to give up.
  // Sorting out the parents that have no square in a band of columns spares tests, but it costs
  // more in memory traffic and short loops.
  template <bool kIsKept>
  HWY_INLINE size_t Pull(Placement row, HalfSet columns, size_t top) {
    Diagonals* const all = base();
    Diagonals* to = all + top;
    for (HalfSet rest = columns; rest != 0; rest &= rest - 1) {
      const Extent parents = groups_[columns ^ (rest & -rest)];
      if (to + (parents.end - parents.begin) > all + room_) return room_ + 1;
      // Groups are too short for the processor to see them coming.
      const HalfSet later = rest & (rest - 1);
      const Diagonals* ahead =
          all + groups_[later != 0 ? columns ^ (later & -later) : columns & (columns - 1)].begin;
      const Words its_rising = Broadcast(row.rising * (rest & -rest));
      const Words its_falling = Broadcast(row.falling * (rest & -rest));
      for (const Diagonals* from = all + parents.begin; from < all + parents.end; from += kLanes) {
        Prefetch(std::exchange(ahead, ahead + kLanes));
        if (kIsKept) Prefetch(to + kWriteAhead);
        // A diagonal that was free is now taken, and one that was taken shows as free.
        const Words rising = hn::Xor(its_rising, LoadWords(from));
        const Words falling = hn::Xor(its_falling, LoadWords(from + kGap));
        const WordPacker survivors(BothLack(rising, its_rising, falling, its_falling));
        survivors.Store(rising, to);
        survivors.Store(falling, to + kGap);
        to += survivors.count();
      }
    }
    return to - all;
  }

  HWY_INLINE void Pad(size_t first) {
    StoreZeros(base() + first);
    StoreZeros(base() + first + kGap);
  }

  HWY_INLINE size_t Close(HalfSet columns, size_t begin, size_t end) {
    Pad(end);
    groups_[columns] = {static_cast<uint32_t>(begin), static_cast<uint32_t>(end)};
    extent_sums_[SizeOf(columns)] += begin + end;
    return hwy::RoundUpTo(end, kLanes);
  }

  HWY_INLINE Group Padded(size_t begin, size_t end) {
    for (size_t i = 0; i < kWordBits; i += kLanes) Pad(end + i);
    return {base() + begin, base() + begin + kGap, end - begin};
  }

  Findings& findings_;
  Pages<Diagonals> memory_{2 * kGap};
  Pages<Extent> extents_{kHalfSetEnd};
  Extent* groups_ = extents_.data();  // By columns, whose number tells the frontier.
  std::array<size_t, kMaxHalfWidth + 1> tops_ = {};
  std::array<uint32_t, kMaxHalfWidth + 1> extent_sums_ = {};
  size_t stored_ = 0;  // Frontiers.
  size_t room_ = 0;
  int width_ = 0;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
