// Counts one color by stems: the four steps, put together. Compiled once for each vector target.
#if defined(NQUEENS_STEMS_STEM_COUNTER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_STEM_COUNTER_INL_H_
#undef NQUEENS_STEMS_STEM_COUNTER_INL_H_
#else
#define NQUEENS_STEMS_STEM_COUNTER_INL_H_
#endif

#include <algorithm>
#include <array>
#include <list>
#include <optional>
#include <span>
#include <vector>

#include "kernels/color/stems/grow-inl.h"
#include "kernels/color/stems/relay-inl.h"
#include "kernels/color/stems/roots-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

class StemCounter {
 public:
  // What it keeps from one task to the next.
  struct Workspace {
    Workspace(size_t frontier_bytes, int least_relayed_queens, Findings& findings,
              const FaultHook& hook)
        : room(frontier_bytes / sizeof(Placement)),
          least_relayed_queens(least_relayed_queens),
          findings(findings),
          hook(hook) {
      for (size_t part = 0; part < kParts; ++part) memory.PreferHugePages(part * kGap, room);
    }

    // The tasks of a tile take turns among up to three tables.
    const Stations& StationsOf(const WantedColumns& wanted) {
      for (const Stations& known : stations) {
        if (known.LeadTo(wanted)) return known;
      }
      if (stations.size() == 3) stations.pop_front();
      return stations.emplace_back(wanted);
    }

    size_t room;
    int least_relayed_queens;
    Findings& findings;
    const FaultHook& hook;
    Pages<Part> memory{kParts * kGap};
    Frontiers frontiers{memory.data(), findings, hook};
    Relay relay{memory.data(), findings, hook};
    Endings::Memory endings;
    std::list<Stations> stations;
    std::vector<Placement> roots;
    // By a color's queens: how many roots are likely to fit the room together, if not all.
    std::array<std::optional<size_t>, kMaxBoardSize + 1> fitting_roots;
  };

  StemCounter(const ColorTask& task, Workspace& space, const StopSignal& stop,
              ColorCounter::Deliver deliver)
      : space_(space),
        stop_(stop),
        plan_(*task.plan),
        squares_(task.n, 1 - task.closed_parity, 1),
        stations_(space.StationsOf(*task.wanted)),
        queens_(SizeOf(task.closed_rows) + SizeOf(plan_.members.front())),
        fitting_roots_(space.fitting_roots[queens_]),
        endings_(squares_, *task.wanted, stations_, space.endings, space.findings, space.hook,
                 deliver) {
    NQUEENS_ASSERT(!plan_.is_listed);
    if (fitting_roots_)
      fitting_roots_ = std::min(kMostRoots, *fitting_roots_ + *fitting_roots_ / 4 + 1);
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
    return status_;
  }

 private:
  void Flush() {
    CountInBatches(space_.roots, plan_.branches);
    space_.roots.clear();
  }

  // Stems that do not fit are counted again in smaller batches. Each task tries larger ones.
  void CountInBatches(std::span<const Placement> roots, Stems stems) {
    while (!roots.empty() && status_.ok() && !stop_.MustStop()) {
      const size_t batches = hwy::DivCeil(roots.size(), fitting_roots_.value_or(roots.size()));
      const size_t size = hwy::DivCeil(roots.size(), batches);
      CountBatch(roots.first(size), stems);
      roots = roots.subspan(size);
    }
  }

  void CountBatch(std::span<const Placement> roots, Stems stems) {
    const bool is_last_resort = roots.size() == 1;
    const bool is_relayed = queens_ >= space_.least_relayed_queens && !is_last_resort &&
                            (kLanes == kMostLanes || queens_ < kLeastQueensOfShortPieces);
    const Growth growth = {
        roots, queens_, squares_, stations_, is_last_resort ? kMostRoom : space_.room, stop_};
    stems = stems.subspan(is_relayed ? space_.relay.Count(growth, stems, endings_)
                                     : space_.frontiers.Count(growth, stems, endings_));
    if (stems.empty() || stop_.MustStop()) return;
    if (is_last_resort) {
      status_ = absl::InternalError("one root has more children than a frontier can hold");
      return;
    }
    fitting_roots_ = roots.size() * 2 / 3;
    CountInBatches(roots, stems);
  }

  Workspace& space_;
  const StopSignal& stop_;
  const Plan& plan_;
  Squares squares_;
  const Stations& stations_;
  int queens_;
  std::optional<size_t>& fitting_roots_;
  Endings endings_;
  absl::Status status_;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
