#include "kernels/runtime/card_tuner.h"

#include "absl/strings/str_format.h"
#include "kernels/base/clock.h"
#include "kernels/methods.h"
#include "kernels/runtime/probe.h"

namespace nqueens {
namespace {

// The sample grows from this weight until it takes so long.
constexpr Weight kFirstSample = 1e-3;
constexpr absl::Duration kLeastSampleTime = absl::Milliseconds(100);
// A way must beat the best so far by more than the noise of so short a timing.
constexpr double kClearWin = 0.97;

// Each is tried on top of the best plan so far.
constexpr void (*kChanges[])(CardTuner::Plan&) = {
    [](CardTuner::Plan& plan) { plan.occupancy.most_warps_of_block = 2; },
    [](CardTuner::Plan& plan) { plan.occupancy.share_of_blocks = 0.5; },
    [](CardTuner::Plan& plan) { plan.wave_scale = 0.25; },
    [](CardTuner::Plan& plan) { plan.wave_scale = 4; }};

}  // namespace

absl::Status CardTuner::Tune(const Problem& problem, const StopSignal& stop) {
  const absl::MutexLock lock(&mutex_);
  if (is_tuned_) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(problem));
  Spans rest = {planner->Whole()};
  TakeFront(*planner, WeighAll(*planner, rest) / 2, rest);
  Spans sample;
  Timing best;
  for (Weight weight = kFirstSample; best.time < kLeastSampleTime && !rest.empty(); weight *= 2) {
    sample = TakeFront(*planner, weight, rest);
    ASSIGN_OR_RETURN(best, Time(plan_, problem, sample, stop));
  }
  for (const auto change : kChanges) {
    Plan other = plan_;
    change(other);
    ASSIGN_OR_RETURN(const Timing timing, Time(other, problem, sample, stop));
    if (timing.count != best.count)
      return absl::DataLossError("two launch shapes give different counts; the device is at fault");
    if (timing.time > kClearWin * best.time) continue;
    best = timing;
    plan_ = other;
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

// The first run makes the plans and takes the memory.
absl::StatusOr<CardTuner::Timing> CardTuner::Time(Plan plan, const Problem& problem,
                                                  const Spans& work, const StopSignal& stop) const {
  const std::unique_ptr<Kernel> kernel =
      color::stems::gpu::MakeGpuStemsKernel(gpu_, options_, color::stems::Pass::kFirst, plan);
  RETURN_IF_ERROR(CountAll(*kernel, problem, work, stop).status());
  const absl::Time start = SteadyNow();
  ASSIGN_OR_RETURN(const Count count, CountAll(*kernel, problem, work, stop));
  return Timing{count, SteadyNow() - start};
}

}  // namespace nqueens
