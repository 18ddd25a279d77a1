// Counts one color by stems: the four steps, put together. Compiled once for each vector target.
#if defined(NQUEENS_STEMS_STEM_COUNTER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_STEM_COUNTER_INL_H_
#undef NQUEENS_STEMS_STEM_COUNTER_INL_H_
#else
#define NQUEENS_STEMS_STEM_COUNTER_INL_H_
#endif

#include <algorithm>
#include <list>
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
    Workspace(size_t frontier_bytes, Findings& findings, const FaultHook& hook)
        : room(frontier_bytes / sizeof(Placement)), findings(findings), hook(hook) {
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
    Findings& findings;
    const FaultHook& hook;
    Pages<Part> memory{kParts * kGap};
    Frontiers frontiers{memory.data(), findings, hook};
    Relay relay{memory.data(), findings, hook};
    Endings::Memory endings;
    std::list<Stations> stations;
    std::vector<Placement> roots;
  };

  StemCounter(const ColorTask& task, Workspace& space, const StopSignal& stop,
              ColorCounter::Deliver deliver)
      : space_(space),
        stop_(stop),
        plan_(*task.plan),
        squares_(task.n, 1 - task.closed_parity, 1),
        stations_(space.StationsOf(*task.wanted)),
        is_relayed_(SizeOf(task.closed_rows) + SizeOf(plan_.members.front()) >=
                    kLeastRelayedQueens),
        endings_(squares_, *task.wanted, stations_, space.endings, space.findings, space.hook,
                 deliver) {
    NQUEENS_ASSERT(!plan_.is_listed);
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
    CountStems(space_.roots, plan_.branches);
    space_.roots.clear();
  }

  // The stems that do not fit are counted for half of the roots at a time.
  void CountStems(std::span<const Placement> roots, Stems stems) {
    if (roots.empty() || !status_.ok()) return;
    const bool is_last_resort = roots.size() == 1;
    const Growth growth = {roots, squares_, stations_, is_last_resort ? kMostRoom : space_.room,
                           stop_};
    stems = stems.subspan(is_relayed_ && !is_last_resort
                              ? space_.relay.Count(growth, stems, endings_)
                              : space_.frontiers.Count(growth, stems, endings_));
    if (stems.empty() || stop_.MustStop()) return;
    if (is_last_resort) {
      status_ = absl::InternalError("one root has more children than a frontier can hold");
      return;
    }
    CountStems(roots.first(roots.size() / 2), stems);
    CountStems(roots.subspan(roots.size() / 2), stems);
  }

  Workspace& space_;
  const StopSignal& stop_;
  const Plan& plan_;
  Squares squares_;
  const Stations& stations_;
  bool is_relayed_;
  Endings endings_;
  absl::Status status_;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
