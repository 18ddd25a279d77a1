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

#include "kernels/base/checked.h"
#include "kernels/base/pages.h"
#include "kernels/color/clusters/stems/findings.h"
#include "kernels/color/clusters/stems/pull-inl.h"
#include "kernels/color/clusters/stems/tuning.h"
#include "kernels/color/clusters/stems/wanted_columns.h"
#include "kernels/color/clusters/stems/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// Placements that use the same odd columns. Padding follows them, up to a whole word.
struct Group {
  HalfSet columns;
  const Part* placements;
  size_t size;
};

// A stack of frontiers: the roots, then their children with one more queen, and so on. A row is
// given by the diagonals through its first square.
class Frontiers {
 public:
  // Of placements. No entry of a bundle can then pass 32 bits: it sums 120 groups at most, twice.
  static constexpr size_t kMostRoom = kMostFrontierBytes / sizeof(Placement);
  static_assert(kMostRoom * 2 * 120 <= UINT32_MAX);

  Frontiers(size_t room, Findings& findings) : findings_(findings) {
    for (size_t part = 0; part < kParts; ++part) memory_.PreferHugePages(part * kGap, room);
  }

  // Starts over with these roots, and room for so many placements in all.
  void Plant(std::span<const Placement> roots, int width, const WantedColumns& wanted,
             size_t room) {
    NQUEENS_ASSERT(roots.size() <= room && room <= kMostRoom);
    DropFrom(0);
    for (size_t i = 0; i < roots.size(); ++i) {
      const uint64_t diagonals = uint64_t{roots[i].falling} << kWordBits | roots[i].rising;
      for (size_t part = 0; part < kParts; ++part)
        base_[i + part * kGap] = static_cast<Part>(diagonals >> part * kPartBits);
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
      for (size_t i = begins_[stored_ - 1]; i < begins_[stored_]; i += kPartsOfVector) {
        HWY_UNROLL(4) for (size_t part = 0; part < kParts; ++part) {
          parity = hn::Xor(parity, LoadWords(AsWords(base_ + part * kGap + i)));
        }
      }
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

  std::span<uint32_t> FirstPartsOf(size_t depth) const {
    return {AsWords(base_ + begins_[depth]), AsWords(base_ + begins_[depth + 1])};
  }

  // Whether any one group of the next frontier fits.
  bool CanVisitChildren(size_t depth) const {
    const size_t parents = begins_[depth + 1] - begins_[depth];
    if (begins_[depth + 1] + parents <= room_) return true;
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
      Pad(end, kWordBits);
      if (!visit(Group{columns, base_ + top, end - top})) break;
    }
  }

 private:
  struct Extent {
    uint32_t begin;
    uint32_t end;
  };

  // Appends at `top`, and returns the new top: beyond the room, if it had to give up.
  HWY_INLINE size_t Pull(Placement row, HalfSet columns, size_t top) {
    if (!wanted_->Reaches(columns)) return top;
    Part* const all = base_;
    const Part* const last = all + room_;
    const Extent* const groups = groups_;
    Part* to = all + top;
    Extent next = groups[columns & (columns - 1)];
    for (HalfSet rest = columns; rest != 0;) {
      const Extent parents = next;
      const size_t column = std::countr_zero(rest);
      if (to + (parents.end - parents.begin) > last) return room_ + 1;
      NoteWork(Work::kPlacementsTested, parents.end - parents.begin);
      rest &= rest - 1;
      next = groups[rest != 0 ? columns ^ (rest & -rest) : columns & (columns - 1)];
      to = PullChildren(all + parents.begin, all + parents.end,
                        std::countr_zero(row.rising) + column,
                        std::countr_zero(row.falling) + column, all + next.begin, to);
    }
    return to - all;
  }

  HWY_INLINE void Pad(size_t first, size_t count) {
    Part* const padding = base_ + first;
    HWY_UNROLL(4) for (size_t part = 0; part < kParts; ++part) {
      HWY_UNROLL(8) for (size_t i = 0; i < count; i += kPartsOfVector) {
        StoreZeros(AsWords(padding + part * kGap + i));
      }
    }
  }

  HWY_INLINE size_t Close(HalfSet columns, size_t begin, size_t end) {
    Pad(end, kPartsOfLine);
    groups_[columns] = {static_cast<uint32_t>(begin), static_cast<uint32_t>(end)};
    extent_sums_[SizeOf(columns)] += begin + end;
    return hwy::RoundUpTo(end, kPartsOfLine);
  }

  Findings& findings_;
  Pages<Part> memory_{kParts * kGap};
  Part* base_ = memory_.data();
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
