// Step 2: grows placements breadth first, a row at a time. Compiled once for each vector target.
//
// The pair count needs placements in groups that use the same odd columns. The obvious way, to send
// each child to its group, is a scalar store to a random place. Instead a group *pulls* its members
// from the groups of one column less, a vector at a time, and so is written in one stretch.
// relay-inl.h has another way, for frontiers that are too large for the cache.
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
#include "kernels/color/stems/endings-inl.h"
#include "kernels/color/stems/findings.h"
#include "kernels/color/stems/pull-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// A stack of frontiers: the roots, then their children with one more queen, and so on.
class Frontiers {
 public:
  Frontiers(Part* memory, Findings& findings, const FaultHook& hook)
      : base_(memory), findings_(findings), hook_(hook) {}

  // Counts stems from the first on, as long as their frontiers fit the room. Returns how many.
  size_t Count(const Growth& growth, Stems stems, Endings& endings) {
    growth_ = &growth;
    Plant();
    size_t counted = 0;
    for (; counted < stems.size() && !growth.stop.MustStop(); ++counted) {
      const std::span<const int> rows = stems[counted].rows;
      if (!GrowAlong(rows.first(rows.size() - 1))) break;
      if (hook_)
        hook_(FaultSite::kFrontier,
              {AsWords(base_ + begins_[grown_.size()]), AsWords(base_ + top())});
      CountLastRow(stems[counted], endings);
    }
    DropFrom(0);
    return counted;
  }

 private:
  struct Extent {
    uint32_t begin;
    uint32_t end;
  };

  size_t top() const { return begins_[stored_]; }
  std::span<const Station> StationsAt(size_t depth) const {
    return growth_->stations.OfSize(depth);
  }

  void Plant() {
    NQUEENS_ASSERT(stored_ == 0 && growth_->roots.size() <= growth_->room &&
                   growth_->room <= kMostRoom);
    StorePlacements(growth_->roots, base_);
    grown_.clear();
    extent_sums_[0] = 0;
    begins_[++stored_] = Close(0, 0, growth_->roots.size());
  }

  // Keeps the frontiers that the last stem shares. False if the others do not fit.
  bool GrowAlong(std::span<const int> rows) {
    grown_.erase(std::ranges::mismatch(grown_, rows).in1, grown_.end());
    DropFrom(grown_.size() + 1);
    for (const int row : rows.subspan(grown_.size())) {
      if (growth_->stop.MustStop() || !Grow(growth_->squares.Through(row, 0))) return false;
      grown_.push_back(row);
    }
    return HasRoomForAnyChildGroup();
  }

  // Checks the frontiers from `depth` on, now that all their children have been pulled.
  void DropFrom(size_t depth) {
    for (; stored_ > depth; --stored_) {
      uint32_t extents = extent_sums_[stored_ - 1];
      for (const Station& station : StationsAt(stored_ - 1))
        extents -= groups_[station.columns].begin + groups_[station.columns].end;
      const Words parity = ParityOf({base_ + begins_[stored_ - 1], top() - begins_[stored_ - 1]});
      findings_.Expect(IsEven(parity) && extents == 0, kFrontierChanged);
    }
  }

  // Adds a frontier with a queen in the row whose first square this is. False if it does not fit.
  HWY_NOINLINE bool Grow(Placement row) {
    extent_sums_[stored_] = 0;
    size_t begin = top();
    for (const Station& station : StationsAt(stored_)) {
      const size_t end = Pull(row, station.columns, begin);
      if (end > growth_->room) return false;
      begin = Close(station.columns, begin, end);
    }
    begins_[++stored_] = begin;
    return true;
  }

  bool HasRoomForAnyChildGroup() const {
    if (2 * top() - begins_[stored_ - 1] <= growth_->room) return true;
    size_t largest = 0;
    for (const Station& station : StationsAt(stored_ - 1))
      largest =
          std::max<size_t>(largest, groups_[station.columns].end - groups_[station.columns].begin);
    return top() + stored_ * largest <= growth_->room;
  }

  // The last frontier is never stored whole.
  HWY_NOINLINE void CountLastRow(const Plan::Branch& stem, Endings& endings) {
    const Placement row = growth_->squares.Through(stem.rows.back(), 0);
    const size_t begin = top();
    endings.Begin({&stem, 1});
    for (const Station& station : StationsAt(stored_)) {
      const size_t end = Pull(row, station.columns, begin);
      if (end == begin || end > growth_->room)
        continue;  // Only a changed extent can pass the room.
      Pad<kWordBits>(base_ + end);
      endings.Add(0, station, {base_ + begin, end - begin});
      if (growth_->stop.MustStop()) break;
    }
    endings.Deliver();
  }

  // Appends at `top`, and returns the new top: beyond the room, if it had to give up.
  HWY_INLINE size_t Pull(Placement row, HalfSet columns, size_t top) {
    Part* const all = base_;
    const Part* const last = all + growth_->room;
    const Extent* const groups = groups_;
    Part* to = all + top;
    Extent next = groups[columns & (columns - 1)];
    for (HalfSet rest = columns; rest != 0;) {
      const Extent parents = next;
      const size_t column = std::countr_zero(rest);
      if (to + (parents.end - parents.begin) > last) return growth_->room + 1;
      NoteWork(Work::kPlacementsTested, parents.end - parents.begin);
      rest &= rest - 1;
      next = groups[rest != 0 ? columns ^ (rest & -rest) : columns & (columns - 1)];
      to = PullChildren<const Part*>(all + parents.begin, all + parents.end,
                                     std::countr_zero(row.rising) + column,
                                     std::countr_zero(row.falling) + column, all + next.begin, to);
    }
    return to - all;
  }

  HWY_INLINE size_t Close(HalfSet columns, size_t begin, size_t end) {
    Pad<kPartsOfLine>(base_ + end);
    groups_[columns] = {static_cast<uint32_t>(begin), static_cast<uint32_t>(end)};
    extent_sums_[SizeOf(columns)] += begin + end;
    return hwy::RoundUpTo(end, kPartsOfLine);
  }

  Part* base_;
  Findings& findings_;
  const FaultHook& hook_;
  const Growth* growth_ = nullptr;
  Pages<Extent> extents_{kHalfSetEnd};
  Extent* groups_ = extents_.data();  // By columns, whose number tells the frontier.
  std::vector<int> grown_;            // The rows of the frontiers.
  std::array<size_t, kMaxHalfWidth + 2> begins_ = {};  // By depth.
  std::array<uint32_t, kMaxHalfWidth + 1> extent_sums_ = {};
  size_t stored_ = 0;  // Frontiers.
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
