// Counts on this machine's devices, with no coordinator.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/runtime/executor.h"

namespace nqueens {

struct LocalPart {
  Problem problem;
  std::shared_ptr<const Planner> planner;
  Spans work;
  const KernelEntry* kernel = nullptr;  // Of the only device. By default each takes its best.
};

// Each part of a problem, with all its work.
absl::StatusOr<std::vector<LocalPart>> WholePartsOf(const Problem& problem);

// One count of some work.
struct LocalTake {
  const Device* device;
  const KernelEntry* kernel;
  Progress progress;
};

struct LocalResult : LocalTake {
  size_t part;
  std::optional<LocalTake> check = std::nullopt;

  bool IsDisputed() const {
    return check && (check->progress.count != progress.count ||
                     check->progress.subtotals != progress.subtotals);
  }
};

// These are called on the calling thread, if they are given. An error ends the run.
struct LocalRun {
  // A result that is to be checked comes once that is done, or has been stopped. A disputed one
  // then ends the run with DataLoss.
  std::function<absl::Status(const LocalResult&)> record = nullptr;
  // Many times a second, with the share of the given work that is done.
  std::function<absl::Status(double)> watch = nullptr;
  std::function<bool()> must_stop = nullptr;
  absl::Duration longest_checkpoint = absl::Seconds(30);
  // Asked after a stop: how long the steps in hand may take, from the stop on.
  std::function<absl::Duration()> grace = absl::ZeroDuration;
  // The share of the work to count again with another kernel; see Sampler.
  std::function<double()> verify_share = nullptr;
  bool is_thrifty = false;
  // Whether the other devices may go on without one that has broken down.
  std::function<bool(const Device&, const absl::Status&)> may_lose = nullptr;
  // With two, a device never waits for the next, if they can be divided among its threads.
  size_t jobs_held = 2;
};

// Returns the sum of each part. Cancelled after a stop, when all that was counted has been
// recorded. Some device takes each part.
absl::StatusOr<std::vector<Count>> RunLocally(std::vector<LocalPart> parts,
                                              std::span<const Device> devices,
                                              const LocalRun& run = {});

// Counts all of one part with one kernel, on as many threads as the device has slots.
absl::StatusOr<Count> CountWith(const Device& device, const KernelEntry& kernel,
                                const Problem& part, const StopSignal& stop = {});

}  // namespace nqueens
