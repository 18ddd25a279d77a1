// Counts one color by stems: the four steps, put together. Compiled once for each vector target.
#if defined(NQUEENS_STEMS_STEM_COUNTER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_STEM_COUNTER_INL_H_
#undef NQUEENS_STEMS_STEM_COUNTER_INL_H_
#else
#define NQUEENS_STEMS_STEM_COUNTER_INL_H_
#endif

#include <algorithm>
#include <span>
#include <vector>

#include "kernels/color/clusters/stems/bundle_sums-inl.h"
#include "kernels/color/clusters/stems/color_counter.h"
#include "kernels/color/clusters/stems/grow-inl.h"
#include "kernels/color/clusters/stems/pairs-inl.h"
#include "kernels/color/clusters/stems/plan.h"
#include "kernels/color/clusters/stems/roots-inl.h"
#include "kernels/color/clusters/stems/slice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

class StemCounter {
 public:
  // What it keeps from one task to the next.
  struct Workspace {
    Workspace(size_t frontier_bytes, Findings& findings, const FaultHook& hook)
        : room(frontier_bytes / sizeof(Placement)),
          findings(findings),
          fault_hook(hook),
          frontiers(room, findings) {}

    size_t room;
    Findings& findings;
    const FaultHook& fault_hook;
    Frontiers frontiers;
    BundleSums sums;
    std::vector<Placement> roots;
  };

  // The open class has at least three queens.
  StemCounter(const ColorTask& task, Workspace& space, const StopSignal& stop,
              ColorCounter::Deliver deliver)
      : space_(space),
        stop_(stop),
        deliver_(deliver),
        wanted_(*task.wanted),
        width_(HalfWidth(task.n, 1)),
        squares_(task.n, 1 - task.closed_parity, 1),
        plan_(PlanToCount({task.n, 1 - task.closed_parity}, task.open_rows, kLanes)) {
    NQUEENS_ASSERT(task.open_rows.queens >= 3);
    space_.sums.Prepare(width_, wanted_);
    space_.roots.clear();
  }

  void Add(Tray roots) {
    for (size_t i = 0; i < roots.size; ++i) {
      space_.roots.push_back({roots.rising[i], roots.falling()[i]});
    }
    if (space_.roots.size() + kTraySize > std::min(kMostRoots, space_.room / 2)) Flush();
  }

  absl::Status Finish() {
    Flush();
    space_.frontiers.DropFrom(0);
    return status_;
  }

 private:
  // Of one stem.
  struct Checksums {
    Words slice_parity;
    Words leaves;
  };

  void Flush() {
    CountStems(space_.roots, *plan_.stems);
    space_.roots.clear();
  }

  void CountStems(std::span<const Placement> roots, std::span<const Stem> stems) {
    if (roots.empty() || !status_.ok()) return;
    space_.frontiers.Plant(roots, width_, wanted_,
                           roots.size() == 1 ? Frontiers::kMostRoom : space_.room);
    grown_.clear();
    for (; !stems.empty() && !stop_.MustStop(); stems = stems.subspan(1)) {
      std::vector<int> rows = plan_.trunk;
      rows.insert(rows.end(), stems.front().rows.begin(), stems.front().rows.end());
      if (!GrowAlong(std::span(rows).first(rows.size() - 1))) return CountInHalves(roots, stems);
      if (space_.fault_hook)
        space_.fault_hook(FaultSite::kFrontier, space_.frontiers.FirstPartsOf(grown_.size()));
      if (!stop_.MustStop()) CountLastRows(stems.front(), squares_.Through(rows.back(), 0));
    }
  }

  void CountInHalves(std::span<const Placement> roots, std::span<const Stem> stems) {
    if (roots.size() == 1) {
      status_ = absl::InternalError("one root has more children than a frontier can hold");
      return;
    }
    CountStems(roots.first(roots.size() / 2), stems);
    CountStems(roots.subspan(roots.size() / 2), stems);
  }

  // Keeps the frontiers that the last stem shares. False if the others do not fit.
  bool GrowAlong(std::span<const int> rows) {
    grown_.erase(std::ranges::mismatch(grown_, rows).in1, grown_.end());
    for (const int row : rows.subspan(grown_.size())) {
      if (stop_.MustStop()) return true;
      if (!space_.frontiers.Grow(grown_.size(), squares_.Through(row, 0))) return false;
      grown_.push_back(row);
    }
    space_.frontiers.DropFrom(grown_.size() + 1);
    return space_.frontiers.CanVisitChildren(grown_.size());
  }

  void CountLastRows(const Stem& stem, Placement last_row) {
    Checksums sums = {hn::Zero(WordTag()), hn::Zero(WordTag())};
    space_.frontiers.VisitChildren(grown_.size(), last_row, [&](const Group& group) HWY_ATTR {
      CountGroup(group, stem, sums);
      return !stop_.MustStop();
    });
    uint32_t drained = 0;
    for (size_t i = 0; i < stem.bundles.size(); ++i) {
      drained += space_.sums.Drain(i, stem.bundles[i], deliver_);
    }
    space_.findings.Expect(XorOfLanes(sums.slice_parity) == 0, kSliceChanged);
    space_.findings.Expect(SumOfLanes(sums.leaves) == drained, kEntriesChanged);
  }

  HWY_INLINE void CountGroup(Group group, const Stem& stem, Checksums& sums) {
    NQUEENS_ASSERT(std::cmp_equal(SizeOf(group.columns), grown_.size() + 1));
    pairs_.Begin(group.columns);
    for (size_t left = hwy::DivCeil(group.size, kWordBits); left > 0;) {
      const size_t words = left <= kMostWords ? left : std::min(kMostWords, left / 2);
      for (size_t word = 0; word < words; ++word) {
        Slice(group.placements, slices_[word]);
        group.placements += kWordBits;
      }
      if (space_.fault_hook) space_.fault_hook(FaultSite::kSlice, slices_[0].words);
      for (size_t i = 0; i < stem.bundles.size(); ++i) {
        sums.leaves = hn::Add(sums.leaves, pairs_.Add(std::span(slices_).first(words),
                                                      stem.bundles[i], space_.sums.Of(i)));
      }
      for (size_t word = 0; word < words; ++word)
        sums.slice_parity = hn::Xor(sums.slice_parity, slices_[word].Parity());
      left -= words;
    }
  }

  Workspace& space_;
  const StopSignal& stop_;
  ColorCounter::Deliver deliver_;
  const WantedColumns& wanted_;
  int width_;
  Squares squares_;
  Plan plan_;
  std::vector<int> grown_;                          // The rows of the frontiers.
  std::array<Slices, kMostWords + 1> slices_ = {};  // Rows beyond the board read into the last.
  PairCounter pairs_{squares_, width_, wanted_};
  absl::Status status_;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
