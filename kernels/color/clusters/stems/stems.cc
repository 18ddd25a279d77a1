#include "kernels/color/clusters/stems/stems.h"

#include <algorithm>
#include <chrono>
#include <random>

#include "kernels/base/clock.h"
#include "kernels/base/pages.h"
#include "kernels/base/status_macros.h"
#include "kernels/color/clusters/stems/findings.h"
#include "kernels/color/clusters/stems/tile_sum.h"
#include "kernels/color/clusters/stems/tuning.h"
#include "kernels/color/clusters/tile_kernel.h"

namespace nqueens::color::stems {
namespace {

class StemsKernel final : public TileKernel {
 public:
  StemsKernel(const KernelOptions& options, Pass pass)
      : pass_(pass),
        fault_hook_(options.fault_hook),
        room_(TableBytes(options.memory_bytes) / sizeof(Entry)),
        counter_(MakeColorCounter(FrontierBytes(options.memory_bytes), fault_hook_)),
        table_(room_ + kHalfSetEnd) {}

  absl::StatusOr<std::optional<double>> Rehearse(const Problem& problem, const Spans& work,
                                                 const StopSignal& stop) override;

  absl::StatusOr<BinSums> Sum(const Weights& weights, std::span<const Step> steps,
                              const StopSignal& stop) override {
    TileSum tile = TileOf(weights, steps.front());
    for (size_t task = 0; task < tile.kept_tasks(); ++task) RETURN_IF_ERROR(tile.Keep(task, stop));
    if (fault_hook_) fault_hook_(FaultSite::kTable, tile.kept_entries());
    BinSums sums;
    for (size_t task = 0; task < tile.streamed_tasks(); ++task)
      RETURN_IF_ERROR(tile.MultiplyIn(task, stop, sums));
    ShowSums(fault_hook_, sums);
    RETURN_IF_ERROR(tile.Check());
    if (steps.front().cost > kFirstStepSeconds / 4) longest_step_ = kLongestStepSeconds;
    return sums;
  }

  // A task that lists its leaves has a table of its own.
  bool Takes(int n, const Step& step) const override {
    const auto& [even, odd] = step.tile.halves;
    const size_t lines = TileSum::KeptTables(step.unit, pass_) * step.tile.size() +
                         std::max(even.size(), odd.size());
    return lines * SubsetsOfSize(n / 2, odd.queens).size() <= room_ && step.cost <= longest_step_;
  }

 private:
  TileSum TileOf(const Weights& weights, const Step& step) {
    return {weights, step.unit, step.tile, {*counter_, table_.data(), pass_, &checker_}};
  }

  absl::StatusOr<double> TimeTasks(TileSum& tile, Weight cost, const StopSignal& stop);

  Pass pass_;
  FaultHook fault_hook_;
  SpotChecker checker_;
  double longest_step_ = kFirstStepSeconds;
  size_t room_;  // Of entries.
  std::unique_ptr<ColorCounter> counter_;
  Pages<Entry> table_;
  std::mt19937_64 random_{std::random_device()()};
};

// Times one step, drawn in proportion to its expected cost. A real count finds each plan only once,
// so they are found first, by tasks that are stopped at once.
absl::StatusOr<std::optional<double>> StemsKernel::Rehearse(const Problem& problem,
                                                            const Spans& work,
                                                            const StopSignal& stop) {
  if (!HasUnits(problem.cut)) return std::nullopt;
  longest_step_ = kLongestStepSeconds;
  const Clustering clustering(problem);
  StopSignal at_once;
  at_once.Stop();
  Weight total = 0;
  Step drawn;
  for (const Span& span : work) {
    RETURN_IF_ERROR(ForEachStep(clustering, span, [&](std::span<const Step> steps) {
      const Step& step = steps.front();
      total += step.cost;
      if (std::uniform_real_distribution(0.0, total)(random_) <= step.cost) drawn = step;
      return absl::OkStatus();
    }));
  }
  if (total == 0) return std::nullopt;
  TileSum tile = TileOf(ClusterWeights(clustering, drawn.unit.cluster), drawn);
  tile.Keep(0, at_once).IgnoreError();
  BinSums unused;
  tile.MultiplyIn(0, at_once, unused).IgnoreError();
  if (drawn.cost < kLeastRehearsedSeconds) return std::nullopt;
  ASSIGN_OR_RETURN(const double seconds, TimeTasks(tile, drawn.cost, stop));
  return seconds * total / drawn.cost;
}

// Projects a tile's time from one task of each kind. In a real count nearly every task follows one
// like it, so a short one is timed only after another has warmed the caches.
absl::StatusOr<double> StemsKernel::TimeTasks(TileSum& tile, Weight cost, const StopSignal& stop) {
  BinSums unused;
  const auto time = [&](size_t tasks, const auto& run) -> absl::StatusOr<double> {
    if (cost < kShortTaskSeconds * static_cast<double>(tasks))
      RETURN_IF_ERROR(run(random_() % tasks));
    const size_t task = random_() % tasks;
    const double start = ThreadSeconds();
    RETURN_IF_ERROR(run(task));
    return (ThreadSeconds() - start) * static_cast<double>(tasks);
  };
  ASSIGN_OR_RETURN(const double keeping,
                   time(tile.kept_tasks(), [&](size_t task) { return tile.Keep(task, stop); }));
  ASSIGN_OR_RETURN(const double multiplying, time(tile.streamed_tasks(), [&](size_t task) {
                     return tile.MultiplyIn(task, stop, unused);
                   }));
  return keeping + multiplying;
}

}  // namespace

std::unique_ptr<Kernel> MakeStemsKernel(const KernelOptions& options, Pass pass) {
  return std::make_unique<StemsKernel>(options, pass);
}

}  // namespace nqueens::color::stems
