// Counts on this machine's devices, with no coordinator.
#pragma once

#include <functional>
#include <memory>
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

struct LocalResult {
  size_t part;
  const Device& device;
  const KernelEntry& kernel;
  const Progress& progress;
  double share_done;  // Of all the work that was given.
};

struct LocalRun {
  // These are called on the calling thread, if they are given. An error ends the run.
  std::function<absl::Status(const LocalResult&)> record = nullptr;
  std::function<bool()> must_stop = nullptr;
  absl::Duration longest_checkpoint = absl::Seconds(30);
  // Asked after a stop: how long the steps in hand may take, from the stop on.
  std::function<absl::Duration()> grace = absl::ZeroDuration;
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
