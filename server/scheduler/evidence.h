// The rules of evidence for a result that is being checked; docs/reference/trust.md gives their
// reasons.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "server/scheduler/fleet.h"

namespace nqueens {

// A view of one result's runs: the original, and its checks so far.
class Evidence {
 public:
  // A device that has run the work so often has nothing to add.
  static constexpr int kMostRuns = 2;

  Evidence(const ResultRecord& result, const Fleet& fleet, std::string_view slow_kernel);

  const std::vector<Run>& runs() const { return runs_; }
  int RunsBy(WorkerId worker) const;
  int RunsOnDeviceOf(WorkerId worker) const;
  bool IsDisputed() const;
  bool HasSlowRun() const;

  // Of a worker's kernels, the first that would add the most.
  const std::string& KernelFor(WorkerId worker, std::span<const std::string> kernels) const;

  // The true count, if the runs prove one.
  std::optional<Count> Verdict() const;

 private:
  bool IsProved(Count count) const;
  // Neither quarantined, nor at odds with its own device.
  bool IsCredible(const Run& run) const;

  std::vector<Run> runs_;
  const Fleet& fleet_;
  std::string_view slow_kernel_;
};

}  // namespace nqueens
