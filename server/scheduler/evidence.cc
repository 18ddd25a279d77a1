#include "server/scheduler/evidence.h"

#include <algorithm>

namespace nqueens {

Evidence::Evidence(const ResultRecord& result, WorkerTest is_quarantined)
    : runs_({result.run}), is_quarantined_(std::move(is_quarantined)) {
  runs_.insert(runs_.end(), result.checks.begin(), result.checks.end());
  const bool has_one_kernel =
      std::ranges::count(runs_, result.run.kernel, &Run::kernel) == std::ssize(runs_);
  for (const Run& run : runs_) {
    const auto camp = std::ranges::find(camps_, run.count, &Camp::count);
    if (camp == camps_.end()) {
      camps_.push_back({run.count, run.worker, false, false});
      continue;
    }
    const Run& first = *std::ranges::find(runs_, run.count, &Run::count);
    camp->has_two_workers |= run.worker != first.worker;
    camp->is_consistent |= run.kernel != first.kernel || has_one_kernel;
  }
}

int Evidence::RunsBy(WorkerId worker) const {
  return static_cast<int>(std::ranges::count(runs_, worker, &Run::worker));
}

bool Evidence::IsDisputed() const { return camps_.size() > 1; }

bool Evidence::NeedsNewcomer() const {
  return std::ranges::count_if(camps_, [&](const Camp& camp) {
           return camp.is_consistent && !is_quarantined_(camp.first_worker);
         }) > 1;
}

bool Evidence::IsHopeless() const { return runs_.size() >= 8; }

const std::string& Evidence::KernelFor(WorkerId worker,
                                       std::span<const std::string> kernels) const {
  const auto uses = [&](const std::string& kernel) {
    const auto is_own = [&](const Run& run) {
      return run.worker == worker && run.kernel == kernel;
    };
    return std::pair(std::ranges::count_if(runs_, is_own),
                     std::ranges::count(runs_, kernel, &Run::kernel));
  };
  return *std::ranges::min_element(kernels, {}, uses);
}

std::optional<Count> Evidence::Verdict(const WorkerTest& awaits_other) const {
  if (!IsDisputed()) return runs_.front().count;
  for (const Camp& camp : camps_) {
    if (camp.is_consistent && camp.has_two_workers) return camp.count;
  }
  if (NeedsNewcomer()) return std::nullopt;
  for (const Camp& camp : camps_) {
    if (!camp.is_consistent || is_quarantined_(camp.first_worker)) continue;
    if (!awaits_other(camp.first_worker)) return camp.count;
  }
  return std::nullopt;
}

}  // namespace nqueens
