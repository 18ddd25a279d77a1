#include "kernels/runtime/local_run.h"

#include <algorithm>
#include <list>
#include <map>

#include "absl/time/clock.h"
#include "kernels/answer.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"
#include "kernels/runtime/choice.h"

namespace nqueens {
namespace {

// With two, a device never waits for the next.
constexpr size_t kJobsHeld = 2;
constexpr absl::Duration kStopLatency = absl::Milliseconds(20);
constexpr double kShortestJobSeconds = 0.25;
constexpr double kLongestJobSeconds = 120;

class LocalScheduler {
 public:
  LocalScheduler(std::vector<LocalPart> parts, std::span<const Device> devices, const LocalRun& run)
      : parts_(std::move(parts)), run_(run) {
    for (const Device& device : devices) runners_.emplace_back(device);
    for (const LocalPart& part : parts_) total_ += WeighAll(*part.planner, part.work);
  }

  absl::StatusOr<std::vector<Count>> Run() {
    for (std::optional<absl::Time> stopped_at;;) {
      if (!stopped_at && run_.must_stop && run_.must_stop()) stopped_at = absl::Now();
      Runner* busy = nullptr;
      for (Runner& runner : runners_) {
        RETURN_IF_ERROR(Collect(runner));
        while (!stopped_at && runner.jobs.size() < kJobsHeld && Lend(runner)) continue;
        for (const auto& [id, job] : runner.jobs) {
          if (stopped_at) runner.executor.WindDown(id);
          if (stopped_at && absl::Now() >= *stopped_at + run_.grace()) runner.executor.Recall(id);
          busy = &runner;
        }
      }
      if (busy == nullptr) break;
      busy->executor.Wait(kStopLatency);
    }
    const bool is_done =
        std::ranges::all_of(parts_, [](const LocalPart& part) { return part.work.empty(); });
    if (is_done) return sums_;
    return absl::CancelledError("the count was stopped");
  }

 private:
  struct Lent {
    size_t part;
    const KernelEntry* kernel;
  };

  struct Runner {
    explicit Runner(const Device& own) : device(own), executor(own) {}

    double Speed() const { return weight > 0 && seconds > 0 ? weight / seconds : device.slots; }

    const Device& device;
    Executor executor;
    std::map<JobId, Lent> jobs;
    Weight weight = 0;
    double seconds = 0;
  };

  // Jobs grow as a device's speed becomes known, and shrink toward the end.
  bool Lend(Runner& runner) {
    double speed = 0;
    for (const Runner& each : runners_) speed += each.Speed();
    const double seconds = std::clamp(std::min(runner.seconds, (total_ - done_) / speed / 4),
                                      kShortestJobSeconds, kLongestJobSeconds);
    for (size_t i = 0; i < parts_.size(); ++i) {
      LocalPart& part = parts_[i];
      const KernelEntry* const kernel =
          part.kernel != nullptr ? part.kernel
                                 : KernelToCount(runner.device, part.problem, *part.planner);
      if (part.work.empty() || kernel == nullptr) continue;
      runner.jobs[++last_job_] = {i, kernel};
      runner.executor.Add(last_job_, {part.problem, part.planner, kernel,
                                      TakeFront(*part.planner, seconds * runner.Speed(), part.work),
                                      run_.longest_checkpoint});
      return true;
    }
    return false;
  }

  absl::Status Collect(Runner& runner) {
    runner.executor.Wait(absl::ZeroDuration());  // Starts the checkpoints that are due.
    for (const auto& [id, job] : std::map(runner.jobs)) {
      const std::optional<Progress> progress = runner.executor.TakeProgressIfDue(id);
      if (!progress) continue;
      RETURN_IF_ERROR(progress->error);
      if (progress->is_last) runner.jobs.erase(id);
      LocalPart& part = parts_[job.part];
      if (!progress->returned.empty()) part.work = Union(part.work, progress->returned);
      if (progress->done.empty()) continue;
      const Weight weight = WeighAll(*part.planner, progress->done);
      done_ += weight;
      runner.weight += weight;
      runner.seconds += progress->seconds;
      sums_[job.part] += progress->count;
      if (!run_.record) continue;
      RETURN_IF_ERROR(run_.record({job.part, runner.device, *job.kernel, *progress,
                                   total_ > 0 ? std::min(1.0, done_ / total_) : 1}));
    }
    return absl::OkStatus();
  }

  std::vector<LocalPart> parts_;
  std::vector<Count> sums_ = std::vector<Count>(parts_.size());
  const LocalRun& run_;
  std::list<Runner> runners_;
  JobId last_job_ = 0;
  Weight total_ = 0;
  Weight done_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<LocalPart>> WholePartsOf(const Problem& problem) {
  RETURN_IF_ERROR(CheckProblem(problem));
  std::vector<LocalPart> parts;
  for (const Problem& part : PartsOf(problem)) {
    ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(part));
    parts.push_back({part, planner, {planner->Whole()}});
  }
  return parts;
}

absl::StatusOr<std::vector<Count>> RunLocally(std::vector<LocalPart> parts,
                                              std::span<const Device> devices,
                                              const LocalRun& run) {
  return LocalScheduler(std::move(parts), devices, run).Run();
}

absl::StatusOr<Count> CountWith(const Device& device, const KernelEntry& kernel,
                                const Problem& part, const StopSignal& stop) {
  ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(part));
  ASSIGN_OR_RETURN(const std::vector<Count> sums,
                   RunLocally({{part, planner, {planner->Whole()}, &kernel}}, {&device, 1},
                              {.must_stop = [&] { return stop.MustStop(); }}));
  return sums.front();
}

}  // namespace nqueens
