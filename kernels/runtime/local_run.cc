#include "kernels/runtime/local_run.h"

#include <algorithm>
#include <deque>
#include <list>
#include <map>

#include "absl/strings/str_cat.h"
#include "kernels/answer.h"
#include "kernels/base/clock.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"
#include "kernels/runtime/choice.h"
#include "kernels/runtime/sampler.h"

namespace nqueens {
namespace {

constexpr absl::Duration kStopLatency = absl::Milliseconds(20);
constexpr double kShortestJobSeconds = 0.25;
constexpr double kLongestJobSeconds = 120;

Weight WeighParts(const std::vector<LocalPart>& parts) {
  Weight total = 0;
  for (const LocalPart& part : parts) total += WeighAll(*part.planner, part.work);
  return total;
}

class LocalScheduler {
 public:
  LocalScheduler(std::vector<LocalPart> parts, std::span<const Device> devices, const LocalRun& run)
      : parts_(std::move(parts)), run_(run) {
    for (const Device& device : devices) runners_.emplace_back(device);
  }

  absl::StatusOr<std::vector<Count>> Run() {
    for (std::optional<absl::Time> stopped_at;;) {
      if (!stopped_at && run_.must_stop && run_.must_stop()) stopped_at = SteadyNow();
      for (Runner& runner : runners_) RETURN_IF_ERROR(Collect(runner));
      Runner* busy = nullptr;
      for (Runner& runner : runners_) {
        while (!stopped_at && runner.jobs.size() < run_.jobs_held && !runner.is_lost &&
               (LendCheck(runner) || Lend(runner))) {
        }
        for (const auto& [id, job] : runner.jobs) {
          if (stopped_at) runner.executor.WindDown(id);
          if (stopped_at && SteadyNow() >= *stopped_at + run_.grace()) runner.executor.Recall(id);
          busy = &runner;
        }
      }
      if (run_.watch) RETURN_IF_ERROR(run_.watch(total_ > 0 ? std::min(1.0, done_ / total_) : 1));
      if (busy == nullptr) break;
      busy->executor.Wait(kStopLatency);
    }
    for (const LocalResult& result : unchecked_) RETURN_IF_ERROR(Record(result));
    const auto is_done = [](const LocalPart& part) { return part.work.empty(); };
    if (unchecked_.empty() && std::ranges::all_of(parts_, is_done)) return sums_;
    return absl::CancelledError("the count was stopped");
  }

 private:
  struct Lent {
    size_t part;
    const KernelEntry* kernel;
    Spans left = {};
    bool is_sample = false;
    std::optional<LocalResult> checked = std::nullopt;
  };

  struct Runner {
    explicit Runner(const Device& own) : device(own), executor(own) {}

    double Speed() const { return weight > 0 && seconds > 0 ? weight / seconds : device.slots; }

    const Device& device;
    Executor executor;
    std::map<JobId, Lent> jobs;
    Weight weight = 0;
    double seconds = 0;
    bool is_lost = false;
  };

  // Jobs grow as a device's speed becomes known, and shrink toward the end.
  bool Lend(Runner& runner) {
    double speed = 0;
    for (const Runner& each : runners_) speed += each.is_lost ? 0 : each.Speed();
    const double seconds = std::clamp(std::min(runner.seconds, (total_ - done_) / speed / 4),
                                      kShortestJobSeconds, kLongestJobSeconds);
    for (size_t i = 0; i < parts_.size(); ++i) {
      LocalPart& part = parts_[i];
      const KernelEntry* const kernel =
          part.kernel != nullptr ? part.kernel
                                 : KernelToCount(runner.device, part.problem, *part.planner);
      if (part.work.empty() || kernel == nullptr) continue;
      const auto [weight, is_sample] =
          sampler_.Next(run_.verify_share ? run_.verify_share() : 0,
                        NowAndThenLight(last_job_, seconds * runner.Speed()));
      const Spans work = TakeFront(*part.planner, weight, part.work);
      sampler_.NoteLent({WeighAll(*part.planner, work), is_sample});
      runner.jobs[++last_job_] = {i, kernel, work, is_sample};
      runner.executor.Add(last_job_,
                          {part.problem, part.planner, kernel, work, run_.longest_checkpoint});
      return true;
    }
    return false;
  }

  // Null if the runner cannot count it, or would hold up the count.
  const KernelEntry* KernelToRecount(const Runner& runner, const LocalResult& result) const {
    constexpr double kSlowest = 8;
    const auto is_far_faster = [&](const Runner& other) {
      return &other.device == result.device && !other.is_lost &&
             other.Speed() > kSlowest * runner.Speed();
    };
    if (runner.is_lost || std::ranges::any_of(runners_, is_far_faster)) return nullptr;
    const LocalPart& part = parts_[result.part];
    return OtherKernel(runner.device, part.problem, *part.planner, result.kernel->name);
  }

  // A device checks its own results only if no other will.
  bool LendCheck(Runner& runner) {
    for (auto result = unchecked_.begin(); result != unchecked_.end(); ++result) {
      const auto is_witness = [&](const Runner& other) {
        return &other != &runner && KernelToRecount(other, *result) != nullptr;
      };
      const KernelEntry* const kernel = KernelToRecount(runner, *result);
      if (kernel == nullptr ||
          (result->device == &runner.device && std::ranges::any_of(runners_, is_witness))) {
        continue;
      }
      const LocalPart& part = parts_[result->part];
      runner.executor.Add(++last_job_, {part.problem, part.planner, kernel, result->progress.done});
      runner.jobs[last_job_] = {.part = result->part, .kernel = kernel, .checked = *result};
      unchecked_.erase(result);
      return true;
    }
    return false;
  }

  absl::Status Collect(Runner& runner) {
    runner.executor.Wait(absl::ZeroDuration());  // Starts the checkpoints that are due.
    for (auto next = runner.jobs.begin(); next != runner.jobs.end();) {
      auto& [id, job] = *next++;
      const std::optional<Progress> progress = runner.executor.TakeProgressIfDue(id);
      if (!progress) continue;
      if (!progress->error.ok()) return Lose(runner, progress->error);
      const LocalTake take = {&runner.device, job.kernel, *progress};
      RETURN_IF_ERROR(job.checked ? SettleCheck(job, take) : Settle(runner, job, take));
      if (progress->is_last) runner.jobs.erase(JobId{id});
    }
    return absl::OkStatus();
  }

  absl::Status Settle(Runner& runner, Lent& job, const LocalTake& take) {
    const Progress& progress = take.progress;
    LocalPart& part = parts_[job.part];
    job.left = Subtract(Subtract(job.left, progress.done), progress.returned);
    if (!progress.returned.empty()) part.work = Union(part.work, progress.returned);
    if (progress.done.empty()) return absl::OkStatus();
    const Weight weight = WeighAll(*part.planner, progress.done);
    done_ += weight;
    runner.weight += weight;
    runner.seconds += progress.seconds;
    if (!job.is_sample) return Record({take, job.part});
    unchecked_.push_back({take, job.part});
    return absl::OkStatus();
  }

  // A check has no checkpoints, so it is whole unless it was stopped.
  absl::Status SettleCheck(Lent& job, const LocalTake& check) {
    if (!check.progress.is_last || !job.checked) return absl::OkStatus();
    LocalResult& result = *job.checked;
    if (check.progress.done != result.progress.done) {
      unchecked_.push_back(result);
      return absl::OkStatus();
    }
    sampler_.NoteCheck(WeighAll(*parts_[job.part].planner, check.progress.done),
                       result.progress.seconds, check.progress.seconds);
    result.check = check;
    RETURN_IF_ERROR(Record(result));
    if (!result.IsDisputed()) return absl::OkStatus();
    return absl::DataLossError(absl::StrCat(
        "two counts of the same work DIFFER: ", result.progress.count.ToString(), " by ",
        result.kernel->name, " on ", result.device->name, ", and ", check.progress.count.ToString(),
        " by ", check.kernel->name, " on ", check.device->name));
  }

  absl::Status Record(const LocalResult& result) {
    sums_[result.part] += result.progress.count;
    return run_.record ? run_.record(result) : absl::OkStatus();
  }

  // One that was caught in a mistake may have made others before, so that ends the run.
  absl::Status Lose(Runner& runner, const absl::Status& cause) {
    runner.is_lost = true;
    if (absl::IsDataLoss(cause) || std::ranges::all_of(runners_, &Runner::is_lost) ||
        !run_.may_lose || !run_.may_lose(runner.device, cause)) {
      return cause;
    }
    for (const auto& [id, job] : std::exchange(runner.jobs, {})) {
      runner.executor.Recall(id);
      parts_[job.part].work = Union(parts_[job.part].work, job.left);
      if (job.checked) unchecked_.push_back(*job.checked);
    }
    return absl::OkStatus();
  }

  std::vector<LocalPart> parts_;
  std::vector<Count> sums_ = std::vector<Count>(parts_.size());
  const LocalRun& run_;
  const Weight total_ = WeighParts(parts_);
  Sampler sampler_{total_, run_.is_thrifty};
  std::deque<LocalResult> unchecked_;  // Samples that wait for a device.
  std::list<Runner> runners_;
  JobId last_job_ = 0;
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
  const std::optional<Count> count = sums.front().DividedBy(PartsOfSolution(part.cut));
  if (!count) return absl::DataLossError(kernel.name + " counts a fraction of a solution");
  return *count;
}

}  // namespace nqueens
