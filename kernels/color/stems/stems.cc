#include "kernels/color/stems/stems.h"

#include <algorithm>
#include <chrono>
#include <random>

#include "kernels/color/clusters/tile_kernel.h"
#include "kernels/color/clusters/unit_cost.h"
#include "kernels/color/stems/tile_sum.h"
#include "kernels/color/stems/tuning.h"
#include "kernels/pages.h"
#include "kernels/status_macros.h"

namespace nqueens::color::stems {
namespace {

class StemsKernel final : public TileKernel {
 public:
  explicit StemsKernel(const KernelOptions& options)
      : room_(TableBytes(options.memory_bytes) / sizeof(Entry)),
        counter_(MakeColorCounter(FrontierBytes(options.memory_bytes))),
        table_(room_ + kHalfSetEnd) {}

  absl::StatusOr<std::optional<double>> Rehearse(const Problem& problem, const Spans& work,
                                                 const StopSignal& stop) override;

 protected:
  absl::StatusOr<Count> Sum(const Step& step, const StopSignal& stop) override {
    TileSum tile(step.clustering, step.unit, step.tile, *counter_, table_.data());
    for (size_t task = 0; task < tile.kept_tasks(); ++task) RETURN_IF_ERROR(tile.Keep(task, stop));
    Count sum;
    for (size_t task = 0; task < tile.other_tasks(); ++task) {
      ASSIGN_OR_RETURN(const Count part, tile.MultiplyIn(task, stop));
      sum += part;
    }
    return sum;
  }

  // A task that lists its leaves has a table of its own.
  bool Takes(const Step& step) const override {
    const int n = step.clustering.n();
    const auto& [even, odd] = step.tile.halves;
    const size_t lines = step.tile.size() + std::max(even.size(), odd.size());
    return lines * SubsetsOfSize(n / 2, odd.queens).size() <= room_ &&
           ExpectedCost(n, step.unit, step.tile) <= kLongestStepSeconds;
  }

 private:
  absl::StatusOr<double> RehearseStep(const Step& step, const StopSignal& stop);

  size_t room_;  // Of entries.
  std::unique_ptr<ColorCounter> counter_;
  Pages<Entry> table_;
  std::mt19937_64 random_{std::random_device()()};
};

// Times one step, drawn in proportion to its expected cost.
absl::StatusOr<std::optional<double>> StemsKernel::Rehearse(const Problem& problem,
                                                            const Spans& work,
                                                            const StopSignal& stop) {
  if (problem.cut != Cut::kClusters) return std::nullopt;
  const Clustering clustering(problem.n, problem.outer_lines);
  Weight total = 0;
  Weight drawn = 0;
  Unit unit;
  Tile tile;
  for (const Span& span : work) {
    RETURN_IF_ERROR(ForEachStep(clustering, span, [&](const Step& step) {
      const Weight cost = ExpectedCost(problem.n, step.unit, step.tile);
      total += cost;
      if (std::uniform_real_distribution(0.0, total)(random_) <= cost) {
        std::tie(drawn, unit, tile) = std::tie(cost, step.unit, step.tile);
      }
      return absl::OkStatus();
    }));
  }
  if (drawn < kLeastRehearsedSeconds) return std::nullopt;
  ASSIGN_OR_RETURN(const double seconds, RehearseStep({clustering, unit, tile, {}}, stop));
  return seconds * total / drawn;
}

// Times one task of each kind. A run that is stopped at once prepares its plan, as earlier tasks of
// a real count would have.
absl::StatusOr<double> StemsKernel::RehearseStep(const Step& step, const StopSignal& stop) {
  TileSum tile(step.clustering, step.unit, step.tile, *counter_, table_.data());
  StopSignal at_once;
  at_once.Stop();
  const auto time = [&](size_t tasks, const auto& run) -> absl::StatusOr<double> {
    const size_t task = random_() % tasks;
    run(task, at_once).IgnoreError();
    const auto start = std::chrono::steady_clock::now();
    RETURN_IF_ERROR(run(task, stop));
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    return took.count() * static_cast<double>(tasks);
  };
  ASSIGN_OR_RETURN(const double keeping,
                   time(tile.kept_tasks(), std::bind_front(&TileSum::Keep, &tile)));
  ASSIGN_OR_RETURN(const double multiplying,
                   time(tile.other_tasks(), [&](size_t task, const StopSignal& signal) {
                     return tile.MultiplyIn(task, signal).status();
                   }));
  return keeping + multiplying;
}

}  // namespace

std::unique_ptr<Kernel> MakeStemsKernel(const KernelOptions& options) {
  return std::make_unique<StemsKernel>(options);
}

}  // namespace nqueens::color::stems
