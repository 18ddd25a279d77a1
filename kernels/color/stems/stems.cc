#include "kernels/color/stems/stems.h"

#include <algorithm>
#include <chrono>
#include <random>

#include "kernels/base/clock.h"
#include "kernels/base/pages.h"
#include "kernels/base/status_macros.h"
#include "kernels/color/stems/findings.h"
#include "kernels/color/stems/tile_kernel.h"
#include "kernels/color/stems/tile_sum.h"
#include "kernels/color/stems/tuning.h"

namespace nqueens::color::stems {
namespace {

class StemsKernel final : public TileKernel {
 public:
  StemsKernel(const KernelOptions& options, Pass pass)
      : counter_(MakeColorCounter(FrontierBytes(options.memory_bytes), options.fault_hook)),
        table_(TableBytes(options.memory_bytes) / sizeof(Entry) +
               TileSum::kLeastLines * kHalfSetEnd),
        tools_{*counter_,
               {table_.data(), TableBytes(options.memory_bytes) / sizeof(Entry)},
               pass,
               &checker_,
               options.fault_hook} {}

  absl::StatusOr<std::optional<double>> Rehearse(const Problem& problem, const Spans& work,
                                                 const StopSignal& stop) override;

  absl::StatusOr<BinSums> Sum(std::span<const Step> steps, const StopSignal& stop) override {
    const Tile tile = steps.front().make();
    ASSIGN_OR_RETURN(const BinSums sums, TileSum(tile, tools_).Sum(stop));
    if (steps.front().size.cost > kFirstStepSeconds / 4) longest_step_ = kLongestStepSeconds;
    return sums;
  }

  bool Takes(const TileSize& size) const override { return size.cost <= longest_step_; }

 private:
  absl::StatusOr<double> TimeTasks(const Tile& tile, const StopSignal& stop);

  SpotChecker checker_;
  double longest_step_ = kFirstStepSeconds;
  std::unique_ptr<ColorCounter> counter_;
  Pages<Entry> table_;
  TileSum::Tools tools_;
  std::mt19937_64 random_{std::random_device()()};
};

// Times one step, drawn in proportion to its expected cost. A real count finds each cover only
// once, so that is left out.
absl::StatusOr<std::optional<double>> StemsKernel::Rehearse(const Problem& problem,
                                                            const Spans& work,
                                                            const StopSignal& stop) {
  if (!HasUnits(problem.cut)) return std::nullopt;
  longest_step_ = kLongestStepSeconds;
  const std::shared_ptr<const Tiling> tiling = TilingOf(problem);
  Weight total = 0;
  Step drawn;
  for (const Span& span : work) {
    RETURN_IF_ERROR(ForEachStep(*tiling, span, [&](std::span<const Step> steps) {
      const Step& step = steps.front();
      total += step.size.cost;
      if (std::uniform_real_distribution(0.0, total)(random_) <= step.size.cost) drawn = step;
      return absl::OkStatus();
    }));
  }
  if (total == 0) return std::nullopt;
  const Tile tile = drawn.make();
  if (drawn.size.cost < kLeastRehearsedSeconds || tile.columns() == 0) {
    const TileSum finds_the_covers(tile, tools_);
    return std::nullopt;
  }
  ASSIGN_OR_RETURN(const double seconds, TimeTasks(tile, stop));
  return seconds * total / drawn.size.cost;
}

// Projects a tile's time from one task of each side. In a real count nearly every task follows one
// like it, so a short one is timed only after another has warmed the caches.
absl::StatusOr<double> StemsKernel::TimeTasks(const Tile& tile, const StopSignal& stop) {
  TileSum sum(tile, tools_);
  double seconds = 0;
  for (const size_t side : {0, 1}) {
    const std::vector<Side::Table>& tables = tile.sides[side].tables;
    const size_t table = random_() % tables.size();
    const auto tasks = static_cast<double>(sum.TasksOfTable(side));
    if (tables[table].cost.weight < kShortTaskSeconds * tasks)
      RETURN_IF_ERROR(sum.Run(sum.RandomTask(side, table, random_), stop));
    const TileSum::Task task = sum.RandomTask(side, table, random_);
    const double start = ThreadSeconds();
    RETURN_IF_ERROR(sum.Run(task, stop));
    seconds += (ThreadSeconds() - start) * tasks * static_cast<double>(tables.size());
  }
  return seconds;
}

}  // namespace

std::unique_ptr<Kernel> MakeStemsKernel(const KernelOptions& options, Pass pass) {
  return std::make_unique<StemsKernel>(options, pass);
}

}  // namespace nqueens::color::stems
