#include "kernels/runtime/card_tuner.h"

#include "absl/strings/str_format.h"
#include "kernels/base/clock.h"
#include "kernels/color/stems/tile_kernel.h"
#include "kernels/methods.h"
#include "kernels/runtime/probe.h"

namespace nqueens {
namespace {

// The sample grows from this weight until it takes so long.
constexpr Weight kFirstSample = 1e-3;
constexpr absl::Duration kLeastSampleTime = absl::Milliseconds(40);
constexpr int kRounds = 5;
constexpr double kClearWin = 0.97;

// Each is tried on top of the best plan so far.
constexpr void (*kChanges[])(CardTuner::Plan&) = {
    [](CardTuner::Plan& plan) { plan.occupancy.most_warps_of_block = 2; },
    [](CardTuner::Plan& plan) { plan.occupancy.share_of_blocks = 0.5; },
    [](CardTuner::Plan& plan) { plan.wave_scale = 0.25; },
    [](CardTuner::Plan& plan) { plan.wave_scale = 4; }};

}  // namespace

Spans SampleOf(const Problem& problem, const Planner& planner, double place, Weight weight) {
  Spans rest = {planner.Whole()};
  TakeFront(planner, WeighAll(planner, rest) * place, rest);
  if (rest.empty()) return {planner.Whole()};
  Spans front = TakeFront(planner, weight, rest);
  if (!HasUnits(problem.cut)) return front;
  const std::shared_ptr<const color::Tiling> tiling = color::TilingOf(problem);
  const std::optional<color::UnitPart> part = tiling->FirstPart(front.front());
  if (!part || WeighAll(planner, front) <= 2 * weight) return front;
  const auto cost = [&](color::Numbers numbers) { return part->unit->Measure(numbers).cost; };
  color::Numbers tile = part->unit->numbers();
  while (tile.bits > 0 && cost(tile) > 2 * weight)
    tile = std::ranges::max({tile.lower(), tile.upper()}, {}, cost);
  return {{part->unit->KeyAt(tile.first), part->unit->KeyAt(tile.end())}};
}

absl::StatusOr<bool> WinsEveryRound(Stopwatch challenger, Stopwatch holder) {
  for (int round = 0; round < kRounds; ++round) {
    ASSIGN_OR_RETURN(const absl::Duration challengers, challenger());
    ASSIGN_OR_RETURN(const absl::Duration holders, holder());
    if (challengers > kClearWin * holders) return false;
  }
  return true;
}

absl::Status CardTuner::Tune(const Problem& problem, const StopSignal& stop) {
  const absl::MutexLock lock(&mutex_);
  if (is_tuned_) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(problem));
  Spans sample;
  Count truth;
  const auto time = [&](Kernel& kernel) -> absl::StatusOr<absl::Duration> {
    const absl::Time start = SteadyNow();
    ASSIGN_OR_RETURN(const Count count, CountAll(kernel, problem, sample, stop));
    if (count == truth) return SteadyNow() - start;
    return absl::DataLossError("two launch shapes give different counts; the device is at fault");
  };
  // A kernel's first run makes the plans and takes the memory.
  std::unique_ptr<Kernel> best = KernelToTime(plan_);
  absl::Duration took;
  for (Weight weight = kFirstSample;
       took < kLeastSampleTime &&
       weight <= std::max(kFirstSample, planner->Weigh(planner->Whole()));
       weight *= 3) {
    sample = SampleOf(problem, *planner, 0.5, weight);
    ASSIGN_OR_RETURN(truth, CountAll(*best, problem, sample, stop));
    ASSIGN_OR_RETURN(took, time(*best));
  }
  for (const auto change : kChanges) {
    Plan plan = plan_;
    change(plan);
    std::unique_ptr<Kernel> other = KernelToTime(plan);
    RETURN_IF_ERROR(time(*other).status());
    ASSIGN_OR_RETURN(const bool wins,
                     WinsEveryRound([&] { return time(*other); }, [&] { return time(*best); }));
    if (!wins) continue;
    best = std::move(other);
    plan_ = plan;
  }
  is_tuned_ = true;
  if (!options_.say) return absl::OkStatus();
  options_.say(
      absl::StrFormat("%s chose blocks of up to %d warps, %.0f%% of the blocks that fit, and %g "
                      "times the usual wave",
                      gpu_->name(), plan_.occupancy.most_warps_of_block,
                      100 * plan_.occupancy.share_of_blocks, plan_.wave_scale));
  return absl::OkStatus();
}

CardTuner::Plan CardTuner::plan() {
  const absl::MutexLock lock(&mutex_);
  return plan_;
}

std::unique_ptr<Kernel> CardTuner::KernelToTime(Plan plan) const {
  plan.has_spot_checks = false;
  return color::stems::gpu::MakeGpuStemsKernel(gpu_, options_, color::stems::Pass::kFirst, plan);
}

}  // namespace nqueens
