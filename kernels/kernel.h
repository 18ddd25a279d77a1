#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "kernels/count.h"
#include "kernels/problem.h"
#include "kernels/span.h"
#include "kernels/subtotals.h"

namespace nqueens {

// Asks a running kernel to return. Any thread may raise it.
class StopSignal {
 public:
  // Return within a second, dropping the step in hand if need be.
  void Stop() { stop_.store(true, std::memory_order_relaxed); }
  // Return once the step in hand is finished, so that nothing is lost.
  void Yield() { yield_.store(true, std::memory_order_relaxed); }

  // For kernels, within a step. A kernel asks at least once a second, so its asking shows that it
  // is not stuck.
  bool MustStop() const {
    was_polled_.store(true, std::memory_order_relaxed);
    return stop_.load(std::memory_order_relaxed);
  }
  // For kernels, between steps. A yield counts only once the run has finished a step.
  bool MustReturn(bool has_stepped = true) const {
    return MustStop() || (has_stepped && yield_.load(std::memory_order_relaxed));
  }

  // For others than the kernel: whether it has asked since the last call, and whether anyone has
  // called Stop or Yield.
  bool TakePulse() { return was_polled_.exchange(false, std::memory_order_relaxed); }
  bool WasSignaled() const { return stop_ || yield_; }

 private:
  mutable std::atomic<bool> was_polled_ = false;
  std::atomic<bool> stop_ = false;
  std::atomic<bool> yield_ = false;
};

struct Outcome {
  Count count;        // The solutions in the work, less those in the remainder.
  Spans remainder;    // Tidy, and within the work.
  Spans scraps = {};  // The part of the remainder that is too thin to keep this device busy.
  Subtotals subtotals = {};
};

// One implementation of a method on one device. An instance serves one thread, and may keep caches
// between runs.
class Kernel {
 public:
  virtual ~Kernel() = default;

  // The one operation behind checkpoints, shutdown and stealing. `work` is tidy, and accepted by
  // the problem's planner. Unless stopped, a run finishes at least one step, even if it was asked
  // to yield before it began. After an error, none of the work has been counted; DataLoss means
  // that the kernel caught its device in a mistake.
  virtual absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                                      const StopSignal& stop) = 0;

  // An unbiased guess of the seconds that Run would take, from timing a random part of the work.
  // None if the work had better be timed whole. Cancelled if it was stopped.
  virtual absl::StatusOr<std::optional<double>> Rehearse(const Problem& /*problem*/,
                                                         const Spans& /*work*/,
                                                         const StopSignal& /*stop*/) {
    return std::nullopt;
  }

  // On a GPU, the share of lanes that held work lately; otherwise 0.
  virtual double LaneUse() const { return 0; }
};

// Lets a test damage the live data of the stems kernel, as faulty hardware would. The sums are
// shown before any check has its say, so a test can tell whether the damage did harm.
enum class FaultSite : uint8_t { kFrontier, kTable, kSum, kSlice };
using FaultHook = std::function<void(FaultSite, std::span<uint32_t>)>;

inline constexpr uint64_t kDefaultKernelMemory = uint64_t{200} << 20;

struct KernelOptions {
  // What one instance may allocate.
  uint64_t memory_bytes = kDefaultKernelMemory;
  // Roughly the longest step of a tree search on a CPU, and the length of a launch on a GPU.
  double step_seconds = 0.05;
  FaultHook fault_hook = nullptr;
  // Is told, from any thread, what a card has chosen by timing itself.
  std::function<void(const std::string&)> say = nullptr;
};

}  // namespace nqueens
