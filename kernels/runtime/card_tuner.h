#pragma once

#include <memory>

#include "absl/synchronization/mutex.h"
#include "kernels/color/stems/gpu/gpu_stems.h"
#include "kernels/planner.h"

namespace nqueens {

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
  struct Timing {
    Count count;
    absl::Duration time;
  };

  absl::StatusOr<Timing> Time(Plan plan, const Problem& problem, const Spans& work,
                              const StopSignal& stop) const;

  std::shared_ptr<simt::Gpu> gpu_;
  KernelOptions options_;
  absl::Mutex mutex_;
  bool is_tuned_ ABSL_GUARDED_BY(mutex_) = false;
  Plan plan_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace nqueens
