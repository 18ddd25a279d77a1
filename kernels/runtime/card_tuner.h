#pragma once

#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"
#include "kernels/color/stems/gpu/gpu_stems.h"
#include "kernels/planner.h"

namespace nqueens {

// Work of about this weight, from a place between 0 and 1 on the line. The planner does not divide
// a tile of under a minute, but a tile of any size can be counted.
Spans SampleOf(const Problem& problem, const Planner& planner, double place, Weight weight);

using Stopwatch = absl::FunctionRef<absl::StatusOr<absl::Duration>()>;

// Times two ways by turns. The challenger wins only if it is clearly faster every time, so that
// noise seldom decides.
absl::StatusOr<bool> WinsEveryRound(Stopwatch challenger, Stopwatch holder);

// Lets one card choose how `stems` is launched on it, by timing a few ways for about two seconds
// in all. Thread-safe.
class CardTuner {
 public:
  using Plan = color::stems::gpu::LaunchPlan;

  CardTuner(std::shared_ptr<simt::Gpu> gpu, KernelOptions options)
      : gpu_(std::move(gpu)), options_(std::move(options)) {}

  // The first call that is not stopped chooses, and says what; others wait for it. DataLoss if two
  // ways give different counts.
  absl::Status Tune(const Problem& problem, const StopSignal& stop) ABSL_LOCKS_EXCLUDED(mutex_);
  Plan plan() ABSL_LOCKS_EXCLUDED(mutex_);

 private:
  std::unique_ptr<Kernel> KernelToTime(Plan plan) const;

  std::shared_ptr<simt::Gpu> gpu_;
  KernelOptions options_;
  absl::Mutex mutex_;
  bool is_tuned_ ABSL_GUARDED_BY(mutex_) = false;
  Plan plan_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace nqueens
