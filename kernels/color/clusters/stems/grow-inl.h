// Step 2: grows placements breadth first, a row at a time. Compiled once for each vector target.
//
// The pair count needs placements in groups that use the same odd columns. The obvious way, to send
// each child to its group, is a scalar store to a random place. Instead a group *pulls* its members
// from the groups of one column less, a vector at a time, and so is written in one stretch.
#if defined(NQUEENS_STEMS_GROW_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_GROW_INL_H_
#undef NQUEENS_STEMS_GROW_INL_H_
#else
#define NQUEENS_STEMS_GROW_INL_H_
#endif

#include <array>
#include <span>

#include "hwy/cache_control.h"
#include "kernels/base/checked.h"
#include "kernels/base/pages.h"
#include "kernels/color/clusters/stems/findings.h"
#include "kernels/color/clusters/stems/placement.h"
#include "kernels/color/clusters/stems/tuning.h"
#include "kernels/color/clusters/stems/wanted_columns.h"
#include "kernels/color/clusters/stems/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// Placements that use the same odd columns. Padding follows them, up to a whole word.
struct Group {
  HalfSet columns;
  const Diagonals* rising;
  const Diagonals* falling;
  size_t size;
};

// Puts a queen on one square, in those placements that leave it free.
class SquareTest {
 public:
  HWY_INLINE SquareTest(Placement row, int column)
      : rising_(Broadcast(kBits[std::countr_zero(row.rising) + column])),
        falling_(Broadcast(kBits[std::countr_zero(row.falling) + column])) {}

  // Stores their falling diagonals `gap` after their rising ones, and returns the end of those.
  HWY_INLINE Diagonals* StoreChildren(Words rising, Words falling, Diagonals* to,
                                      size_t gap) const {
    // A diagonal that was free is now taken, and one that was taken shows as free.
    rising = hn::Xor(rising, rising_);
    falling = hn::Xor(falling, falling_);
#if HWY_TARGET <= HWY_AVX3
    const WordPacker survivors({_mm512_mask_testn_epi32_mask(
        _mm512_testn_epi32_mask(rising.raw, rising_.raw), falling.raw, falling_.raw)});
#else
    const WordPacker survivors(
        hn::Eq(hn::OrAnd(hn::And(rising, rising_), falling, falling_), hn::Zero(WordTag())));
#endif
    survivors.Store(rising, to);
    survivors.Store(falling, to + gap);
    return to + survivors.count();
  }

 private:
  // A vector is filled faster from memory than from a register.
  static constexpr auto kBits = [] {
    std::array<Diagonals, kWordBits> bits = {};
    for (size_t i = 0; i < kWordBits; ++i) bits[i] = Diagonals{1} << i;
    return bits;
  }();

  Words rising_;
  Words falling_;
};

// A stack of frontiers: the roots, then their children with one more queen, and so on. A row is
// given by the diagonals through its first square.
class Frontiers {
 public:
  // Of placements. No entry of a bundle can then pass 32 bits: it sums 120 groups at most, twice.
  static constexpr size_t kMostRoom = kMostFrontierBytes / sizeof(Placement);
  static_assert(kMostRoom * 2 * 120 <= UINT32_MAX);

  Frontiers(size_t room, Findings& findings) : findings_(findings) {
    memory_.PreferHugePages(0, room);
    memory_.PreferHugePages(kGap, room);
  }

  // Starts over with these roots, and room for so many placements in all.
  void Plant(std::span<const Placement> roots, int width, const WantedColumns& wanted,
             size_t room) {
    NQUEENS_ASSERT(roots.size() <= room && room <= kMostRoom);
    DropFrom(0);
    for (size_t i = 0; i < roots.size(); ++i) {
      base()[i] = roots[i].rising;
      base()[i + kGap] = roots[i].falling;
    }
    width_ = width;
    wanted_ = &wanted;
    room_ = room;
    extent_sums_[0] = 0;
    begins_[1] = Close(0, 0, roots.size());
    stored_ = 1;
  }

  // Checks the frontiers from `depth` on, now that all their children have been pulled.
  void DropFrom(size_t depth) {
    for (; stored_ > depth; --stored_) {
      Words parity = hn::Zero(WordTag());
      for (size_t i = begins_[stored_ - 1]; i < begins_[stored_]; i += kLanes)
        parity = hn::Xor(parity, hn::Xor(LoadWords(base() + i), LoadWords(base() + i + kGap)));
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
    size_t top = begins_[depth + 1];
    for (const HalfSet columns : SubsetsOfSize(width_, depth + 1)) {
      const size_t end = Pull(row, columns, top);
      if (end > room_) return false;
      top = Close(columns, top, end);
    }
    begins_[depth + 2] = top;
    stored_ = depth + 2;
    return true;
  }

  std::span<Diagonals> RisingOf(size_t depth) const {
    return {base() + begins_[depth], base() + begins_[depth + 1]};
  }

  // Whether any one group of the next frontier fits.
  bool CanVisitChildren(size_t depth) const {
    if (begins_[depth + 1] + RisingOf(depth).size() <= room_) return true;
    size_t largest = 0;
    for (const HalfSet columns : SubsetsOfSize(width_, depth))
      largest = std::max<size_t>(largest, groups_[columns].end - groups_[columns].begin);
    return begins_[depth + 1] + (depth + 1) * largest <= room_;
  }

  // Visits the groups of the next frontier, which is never stored whole, until a visit returns
  // false.
  template <class Visit>
  HWY_INLINE void VisitChildren(size_t depth, Placement row, const Visit& visit) {
    NQUEENS_ASSERT(stored_ == depth + 1);
    const size_t top = begins_[depth + 1];
    for (const HalfSet columns : SubsetsOfSize(width_, depth + 1)) {
      const size_t end = Pull(row, columns, top);
      if (end == top || end > room_) continue;  // Only a changed extent can pass the room.
      for (size_t i = 0; i < kWordBits; i += kLanes) Pad(end + i);
      if (!visit(Group{columns, base() + top, base() + top + kGap, end - top})) break;
    }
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

  // Appends at `top`, and returns the new top: beyond the room, if it had to give up.
  HWY_INLINE size_t Pull(Placement row, HalfSet columns, size_t top) {
    if (!wanted_->Reaches(columns)) return top;
    Diagonals* const all = base();
    const Diagonals* const last = all + room_;
    const Extent* const groups = groups_;
    Diagonals* to = all + top;
    Extent next = groups[columns & (columns - 1)];
    for (HalfSet rest = columns; rest != 0;) {
      const Extent parents = next;
      const SquareTest square(row, std::countr_zero(rest));
      if (to + (parents.end - parents.begin) > last) return room_ + 1;
      NoteWork(Work::kPlacementsTested, parents.end - parents.begin);
      rest &= rest - 1;
      next = groups[rest != 0 ? columns ^ (rest & -rest) : columns & (columns - 1)];
      const Diagonals* ahead = all + next.begin;
      const Diagonals* const end = all + parents.end;
      for (const Diagonals* from = all + parents.begin; from < end; from += kPulledAtOnce) {
        // Groups are too short for the processor to see them coming.
        hwy::Prefetch(ahead);
        hwy::Prefetch(ahead + kGap);
        ahead += kPulledAtOnce;
        HWY_UNROLL(4)
        for (size_t i = 0; i < kPulledAtOnce; i += kLanes)
          to = square.StoreChildren(LoadWords(from + i), LoadWords(from + i + kGap), to, kGap);
      }
    }
    return to - all;
  }

  HWY_INLINE void Pad(size_t first) {
    StoreZeros(base() + first);
    StoreZeros(base() + first + kGap);
  }

  HWY_INLINE size_t Close(HalfSet columns, size_t begin, size_t end) {
    for (size_t i = 0; i < kPulledAtOnce; i += kLanes) Pad(end + i);
    groups_[columns] = {static_cast<uint32_t>(begin), static_cast<uint32_t>(end)};
    extent_sums_[SizeOf(columns)] += begin + end;
    return hwy::RoundUpTo(end, kPulledAtOnce);
  }

  Findings& findings_;
  Pages<Diagonals> memory_{2 * kGap};
  Pages<Extent> extents_{kHalfSetEnd};
  Extent* groups_ = extents_.data();  // By columns, whose number tells the frontier.
  const WantedColumns* wanted_ = nullptr;
  std::array<size_t, kMaxHalfWidth + 2> begins_ = {};  // By depth.
  std::array<uint32_t, kMaxHalfWidth + 1> extent_sums_ = {};
  size_t stored_ = 0;  // Frontiers.
  size_t room_ = 0;
  int width_ = 0;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
