#include "server/scheduler/evidence.h"

#include <algorithm>

namespace nqueens {

Evidence::Evidence(const ResultRecord& result, const Fleet& fleet, std::string_view slow_kernel)
    : runs_({result.run}), fleet_(fleet), slow_kernel_(slow_kernel) {
  runs_.insert(runs_.end(), result.checks.begin(), result.checks.end());
}

int Evidence::RunsBy(WorkerId worker) const {
  return static_cast<int>(std::ranges::count(runs_, worker, &Run::worker));
}

int Evidence::RunsOnDeviceOf(WorkerId worker) const {
  return static_cast<int>(std::ranges::count_if(
      runs_, [&](const Run& run) { return fleet_.ShareDevice(run.worker, worker); }));
}

bool Evidence::IsDisputed() const {
  return std::ranges::count(runs_, runs_.front().count, &Run::count) < std::ssize(runs_);
}

bool Evidence::HasSlowRun() const {
  return std::ranges::count(runs_, slow_kernel_, &Run::kernel) > 0;
}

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

std::optional<Count> Evidence::Verdict() const {
  if (!IsDisputed()) return runs_.front().count;
  for (const Run& run : runs_) {
    if (IsProved(run.count)) return run.count;
  }
  return std::nullopt;
}

bool Evidence::IsProved(Count count) const {
  std::vector<Run> support;
  std::vector<Run> dissent;
  for (const Run& run : runs_) {
    if (run.count == count && !fleet_.IsQuarantined(run.worker)) support.push_back(run);
    if (run.count != count && IsCredible(run)) dissent.push_back(run);
  }
  if (support.size() < 2) return false;
  const Run& first = support.front();
  const auto has_slow_run = [&](const std::vector<Run>& runs) {
    return std::ranges::count(runs, slow_kernel_, &Run::kernel) > 0;
  };
  const auto has_one_kernel = [&](const std::vector<Run>& runs) {
    return std::ranges::count(runs, first.kernel, &Run::kernel) == std::ssize(runs);
  };
  // The fast kernels share code, and might share a mistake.
  if (!has_slow_run(support) &&
      (has_slow_run(dissent) || (has_one_kernel(support) && !has_one_kernel(runs_)))) {
    return false;
  }
  const bool has_two_devices = std::ranges::any_of(
      support, [&](const Run& run) { return !fleet_.ShareDevice(run.worker, first.worker); });
  return has_two_devices || (dissent.empty() && IsCredible(first));
}

bool Evidence::IsCredible(const Run& run) const {
  return !fleet_.IsQuarantined(run.worker) && std::ranges::none_of(runs_, [&](const Run& other) {
    return other.count != run.count && fleet_.ShareDevice(other.worker, run.worker);
  });
}

}  // namespace nqueens
