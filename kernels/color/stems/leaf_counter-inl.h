// Counts a color that has few leaves, by placing every queen. Its halves still share their first
// rows, but nothing is grouped by columns: pulling tests every square, and here few are free.
// Compiled once for each vector target.
#if defined(NQUEENS_STEMS_LEAF_COUNTER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_LEAF_COUNTER_INL_H_
#undef NQUEENS_STEMS_LEAF_COUNTER_INL_H_
#else
#define NQUEENS_STEMS_LEAF_COUNTER_INL_H_
#endif

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "kernels/color/stems/color_counter.h"
#include "kernels/color/stems/plan.h"
#include "kernels/color/stems/roots-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

class LeafCounter {
 public:
  LeafCounter(const ColorTask& task, Lister& lister, const StopSignal& stop,
              ColorCounter::Deliver deliver)
      : lister_(lister),
        stop_(stop),
        deliver_(deliver),
        wanted_(*task.wanted),
        all_columns_(LowBits(HalfWidth(task.n, 1))),
        squares_(task.n, 1 - task.closed_parity, 1),
        plan_(*task.plan),
        roots_depth_(SizeOf(task.closed_rows)),
        queens_(SizeOf(plan_.members.front())),
        sets_(SubsetsOfSize(HalfWidth(task.n, 1), static_cast<int>(queens_)).size()),
        entries_(plan_.members.size() * sets_) {}

  void Add(Tray roots) {
    std::fill_n(roots.columns(), roots.size, all_columns_);
    roots.columns_left = SizeOf(all_columns_);
    AddQueen(roots, 0, plan_.branches);
  }

  absl::Status Finish() {
    Flush();
    return absl::OkStatus();
  }

 private:
  using Branches = std::span<const Plan::Branch>;

  // The branches all begin with the rows that are placed.
  void AddQueen(Tray parents, size_t placed, Branches branches) {
    if (queens_ == 0) {
      return Count(0, [&](const auto& add) {
        for (size_t i = 0; i < parents.size; ++i) add(all_columns_);
        return parents.size;
      });
    }
    while (!branches.empty() && !stop_.MustStop()) {
      const int row = branches.front().rows[placed];
      const auto others = std::ranges::find_if(
          branches, [&](const Plan::Branch& branch) { return branch.rows[placed] != row; });
      const Branches alike(branches.begin(), others);
      branches = {others, branches.end()};
      if (placed + 1 < queens_) {
        lister_.Branch(parents, roots_depth_ + placed, squares_.Through(row, 0),
                       [&](Tray children) HWY_ATTR { AddQueen(children, placed + 1, alike); });
      } else {
        Count(alike.front().first_member, [&](const auto& add) HWY_ATTR {
          return lister_.Finish(parents, roots_depth_ + placed, squares_.Through(row, 0), add);
        });
      }
    }
  }

  // Complements come in the opposite order.
  template <class List>
  HWY_INLINE void Count(int member, const List& list) {
    constexpr size_t kMostLeavesOfTray = kTraySize * kMaxHalfWidth;
    if (++trays_ == UINT32_MAX / kMostLeavesOfTray) Flush();
    Entry* const last = &entries_[(member + 1) * sets_ - 1];
    const uint16_t* const ranks = ranks_;
    leaves_ += list([=](HalfSet free_columns) { ++*(last - ranks[free_columns]); });
  }

  void Flush() {
    std::vector<Entry> line(wanted_.size());
    for (size_t member = 0; member < plan_.members.size(); ++member) {
      Entry* const entries = &entries_[member * sets_];
      const uint64_t leaves = std::accumulate(entries, entries + sets_, uint64_t{0});
      if (leaves == 0) continue;
      leaves_ -= leaves;
      for (size_t i = 0; i < line.size(); ++i) line[i] = entries[ranks_[wanted_.sets()[i]]];
      deliver_(static_cast<int>(member), line.data());
      std::fill_n(entries, sets_, 0);
    }
    lister_.findings().Expect(std::exchange(leaves_, 0) == 0, kEntriesChanged);
    trays_ = 0;
  }

  Lister& lister_;
  const StopSignal& stop_;
  ColorCounter::Deliver deliver_;
  const WantedColumns& wanted_;
  HalfSet all_columns_;
  Squares squares_;
  const Plan& plan_;
  size_t roots_depth_;
  size_t queens_;
  size_t sets_;
  const uint16_t* ranks_ = SubsetRanks().data();
  std::vector<Entry> entries_;  // By member, then by rank.
  size_t trays_ = 0;            // Since the last delivery: too few for an entry to wrap.
  uint64_t leaves_ = 0;         // Since the last delivery.
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
