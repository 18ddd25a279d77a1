// The rules of evidence for a result that is being checked; docs/trust.md gives their reasons.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "server/records.h"

namespace nqueens {

// A view of one result's runs: the original, and its checks so far.
class Evidence {
 public:
  using WorkerTest = std::function<bool(WorkerId)>;

  Evidence(const ResultRecord& result, WorkerTest is_quarantined);

  const std::vector<Run>& runs() const { return runs_; }
  int RunsBy(WorkerId worker) const;
  bool IsDisputed() const;
  // Two workers each stand by their own count, with two kernels. Only a third can decide.
  bool NeedsNewcomer() const;
  bool IsHopeless() const;

  // Of a worker's kernels, the one that would add the most.
  const std::string& KernelFor(WorkerId worker, std::span<const std::string> kernels) const;

  // The true count, if the runs prove one. `awaits_other(worker)` says whether someone else than
  // that worker is at hand who has not had their say.
  std::optional<Count> Verdict(const WorkerTest& awaits_other) const;

 private:
  struct Camp {
    Count count;
    WorkerId first_worker;
    bool has_two_workers;
    // It has two runs, with different kernels unless the whole evidence has just one.
    bool is_consistent;
  };

  std::vector<Run> runs_;
  std::vector<Camp> camps_;  // One for each count.
  WorkerTest is_quarantined_;
};

}  // namespace nqueens
