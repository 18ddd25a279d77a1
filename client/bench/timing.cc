#include "client/bench/timing.h"

#include <cmath>
#include <list>
#include <mutex>
#include <numeric>

#include "absl/strings/str_format.h"
#include "kernels/answer.h"
#include "kernels/base/clock.h"
#include "kernels/base/status_macros.h"
#include "kernels/board/published.h"
#include "kernels/methods.h"
#include "kernels/runtime/local_run.h"

namespace nqueens {
namespace {

// What the kernel of one thread has done.
struct Usage {
  double seconds = 0;
  double lane_seconds = 0;
};

class MeteredKernel final : public Kernel {
 public:
  MeteredKernel(std::unique_ptr<Kernel> kernel, Usage& usage)
      : kernel_(std::move(kernel)), usage_(usage) {}

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) override {
    const absl::Time start = SteadyNow();
    absl::StatusOr<Outcome> outcome = kernel_->Run(problem, work, stop);
    usage_.seconds += SecondsSince(start);
    usage_.lane_seconds += SecondsSince(start) * kernel_->LaneUse();
    return outcome;
  }

 private:
  std::unique_ptr<Kernel> kernel_;
  Usage& usage_;
};

}  // namespace

double Timing::Mean() const {
  return std::reduce(seconds.begin(), seconds.end()) / static_cast<double>(seconds.size());
}

double Timing::Deviation() const {
  double squares = 0;
  for (const double each : seconds) squares += std::pow(each - Mean(), 2);
  return std::sqrt(squares / static_cast<double>(seconds.size() - 1));
}

absl::StatusOr<Timing> TimeCount(std::vector<Device> devices, int n, int runs) {
  std::mutex mutex;
  std::list<Usage> usages;
  size_t threads = 0;
  for (Device& device : devices) {
    threads += device.slots;
    device.kernels.front().make = [&, make = device.kernels.front().make] {
      std::unique_ptr<Kernel> kernel = make();
      const std::lock_guard lock(mutex);
      return std::make_unique<MeteredKernel>(std::move(kernel), usages.emplace_back());
    };
  }
  const KernelEntry& kernel = devices.front().kernels.front();
  const Problem problem = WithCut({n, kernel.method}, kernel.FastestCut(n));
  ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(problem));
  Timing timing = {n};
  while (std::ssize(timing.seconds) < runs) {
    usages.clear();
    const absl::Time start = SteadyNow();
    ASSIGN_OR_RETURN(const std::vector<Count> sums,
                     RunLocally({{problem, planner, {planner->Whole()}}}, devices));
    timing.seconds.push_back(SecondsSince(start));
    timing.count = SolutionsIn(problem, sums);
    if (timing.count != PublishedCount(problem).value_or(timing.count)) {
      return absl::DataLossError(
          absl::StrFormat("%s on %s counts N=%d wrong", kernel.name, devices.front().name, n));
    }
  }
  Usage all;
  for (const Usage& usage : usages) {
    timing.busy_seconds.push_back(usage.seconds);
    all = {all.seconds + usage.seconds, all.lane_seconds + usage.lane_seconds};
  }
  std::ranges::sort(timing.busy_seconds, std::greater());
  timing.busy_seconds.resize(threads);
  timing.active_lanes = all.lane_seconds / all.seconds;
  return timing;
}

}  // namespace nqueens
