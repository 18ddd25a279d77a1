#include "kernels/runtime/executor.h"

#include <algorithm>
#include <utility>

#include "kernels/base/checked.h"
#include "kernels/base/clock.h"
#include "kernels/base/fatal.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/probe.h"

namespace nqueens {
namespace {

// A younger stint will probably end sooner than it could be divided.
constexpr absl::Duration kStealAge = absl::Milliseconds(10);

// The streams of a card share all of it, so ever lighter stints would balance nothing, and each
// costs some launches.
constexpr Weight kLightestCardStint = 0.5;

// A kernel that shows no life for so long hangs: at any time, and once it has been told to stop.
constexpr absl::Duration kLongestSilence = absl::Minutes(10);
constexpr absl::Duration kLongestSilenceAfterStop = absl::Seconds(20);
constexpr absl::Duration kListenInterval = absl::Seconds(1);
constexpr char kHangs[] = "a counting thread hangs; its device may be faulty";

// Removes and returns about the second half; nothing if the work cannot be divided.
Spans TakeBackHalf(const Planner& planner, Spans& work) {
  Spans back = std::move(work);
  work = TakeFront(planner, WeighAll(planner, back) / 2, back);
  if (back.empty() && work.size() > 1) {
    back.push_back(std::move(work.back()));
    work.pop_back();
  }
  return back;
}

bool IsDivisible(const Planner& planner, const Spans& work) {
  return work.size() > 1 || planner.Cut(work.front(), planner.Weigh(work.front()) / 2).has_value();
}

}  // namespace

Executor::Executor(const Device& device) : device_(device) {
  for (int slot = 0; slot < device.slots; ++slot) threads_.emplace_back([this] { RunSlot(); });
}

Executor::~Executor() {
  {
    const absl::MutexLock lock(&mutex_);
    is_closing_ = true;
    for (auto& [id, running] : jobs_) {
      running.is_recalled = true;
      running.has_grace = false;
      Review(running);
    }
    work_added_.SignalAll();
    for (const auto& [id, running] : jobs_) {
      for (; !running.stints.empty(); Listen()) {
        if (running.hangs) Die(kHangs);
        news_.WaitUntil(mutex_, SteadyNow() + kListenInterval);
      }
    }
  }
  for (std::thread& thread : threads_) thread.join();
}

void Executor::Add(JobId id, Job job) {
  const absl::MutexLock lock(&mutex_);
  Running& running = jobs_[id];
  running.job = std::move(job);
  Review(running);
}

void Executor::Recall(JobId id) {
  const absl::MutexLock lock(&mutex_);
  const auto found = jobs_.find(id);
  if (found == jobs_.end()) return;
  found->second.is_recalled = true;
  found->second.has_grace = false;
  Review(found->second);
}

void Executor::WindDown(JobId id) {
  const absl::MutexLock lock(&mutex_);
  const auto found = jobs_.find(id);
  if (found == jobs_.end() || found->second.is_recalled) return;
  found->second.is_recalled = found->second.has_grace = true;
  Review(found->second);
}

void Executor::Share(JobId id) {
  const absl::MutexLock lock(&mutex_);
  const auto found = jobs_.find(id);
  if (found == jobs_.end()) return;
  Running& running = found->second;
  // A batch that was fetched ahead goes back whole.
  const bool is_spare = !running.has_started && jobs_.size() > 1;
  (is_spare ? running.is_recalled : running.must_share) = true;
  Review(running);
}

std::optional<Progress> Executor::TakeProgressIfDue(JobId id) {
  const absl::MutexLock lock(&mutex_);
  const auto found = jobs_.find(id);
  if (found == jobs_.end() || !std::exchange(found->second.is_due, false)) return std::nullopt;
  Running& running = found->second;
  Progress progress = std::exchange(running.progress, {});
  progress.done = Tidy(std::move(progress.done));
  progress.is_last = running.job.work.empty() && running.stints.empty();
  if (progress.is_last) {
    jobs_.erase(found);
  } else {
    progress.is_last = running.hangs;
  }
  return progress;
}

bool Executor::TakePulse() {
  const absl::MutexLock lock(&mutex_);
  Listen();
  return std::exchange(has_pulse_, false);
}

// Time in which the whole process stood still is not counted as silence.
void Executor::Listen() {
  const absl::Time now = SteadyNow();
  const absl::Duration passed = std::clamp(now - std::exchange(last_listened_, now),
                                           absl::ZeroDuration(), 2 * kListenInterval);
  for (auto& [id, running] : jobs_) {
    const bool is_stopped = running.is_recalled && !running.has_grace;
    for (Stint& stint : running.stints) {
      const bool has_pulse = stint.stop.TakePulse();
      has_pulse_ |= has_pulse;
      stint.silence = has_pulse ? absl::ZeroDuration() : stint.silence + passed;
      if (running.hangs ||
          stint.silence < (is_stopped ? kLongestSilenceAfterStop : kLongestSilence))
        continue;
      running.progress.error = absl::InternalError(kHangs);
      running.hangs = running.is_recalled = running.is_due = has_news_ = true;
      running.has_grace = false;
      Review(running);
    }
  }
}

void Executor::Wait(absl::Duration timeout) {
  const absl::Time deadline = SteadyNow() + timeout;
  const absl::MutexLock lock(&mutex_);
  for (;;) {
    Listen();
    const absl::Time next_checkpoint = StartDueCheckpoints();
    if (std::exchange(has_news_, false) || SteadyNow() >= deadline) return;
    news_.WaitUntil(mutex_, std::min({deadline, next_checkpoint, SteadyNow() + kListenInterval}));
  }
}

void Executor::Wake() {
  const absl::MutexLock lock(&mutex_);
  has_news_ = true;
  news_.SignalAll();
}

// Asks every stint for its count so far. The checkpoint is made when the last has answered, or else
// without it when the next is due.
absl::Time Executor::StartDueCheckpoints() {
  const absl::Time now = SteadyNow();
  absl::Time next = absl::InfiniteFuture();
  for (auto& [id, running] : jobs_) {
    if (now >= running.checkpoint_due) {
      running.checkpoint_due = now + running.job.checkpoint_interval;
      if (running.stints.empty() || running.AwaitsAnswer()) MakeCheckpoint(running);
      for (Stint& stint : running.stints) {
        stint.owes_answer = true;
        stint.stop.Yield();
      }
    }
    next = std::min(next, running.checkpoint_due);
  }
  return next;
}

void Executor::MakeCheckpoint(Running& running) {
  if (running.progress.done.empty()) return;
  running.is_due = has_news_ = true;
  news_.SignalAll();
}

absl::Status Executor::Slot::Prepare(const Device& device, const Job& job, const StopSignal& stop) {
  const bool is_unproven = IsLong(job.problem) && device.kind != Device::Kind::kEmulatedGpu &&
                           !probed.contains(job.kernel);
  if (entry == job.kernel && kernel && !is_unproven) return absl::OkStatus();
  entry = job.kernel;
  kernel.reset();
  if (is_unproven && entry->tune) RETURN_IF_ERROR(entry->tune(job.problem, stop));
  kernel = entry->make();
  if (!is_unproven) return absl::OkStatus();
  RETURN_IF_ERROR(Probe(*entry, *kernel, stop));
  probed.insert(entry);
  return absl::OkStatus();
}

void Executor::RunSlot() {
  Slot slot;
  const absl::MutexLock lock(&mutex_);
  while (!is_closing_) {
    const auto next = std::find_if(jobs_.begin(), jobs_.end(), [](const auto& entry) {
      return !entry.second.job.work.empty();
    });
    if (next != jobs_.end()) {
      RunStint(next->second, slot);
      continue;
    }
    Steal();
    ++idle_slots_;
    work_added_.WaitUntil(mutex_, jobs_.empty() ? absl::InfiniteFuture() : SteadyNow() + kStealAge);
    --idle_slots_;
  }
}

void Executor::RunStint(Running& running, Slot& slot) {
  Job& job = running.job;
  if (!std::exchange(running.has_started, true)) {
    running.checkpoint_due = SteadyNow() + job.checkpoint_interval;
    news_.SignalAll();
  }
  const Weight least = device_.kind == Device::Kind::kGpu ? kLightestCardStint : 0;
  Spans work =
      device_.slots == 1
          ? std::exchange(job.work, {})
          : TakeFront(*job.planner,
                      std::max(least, WeighAll(*job.planner, job.work) / (2 * device_.slots)),
                      job.work);
  // After a mere checkpoint the thread goes on with its own remainder, for which its caches are
  // warm.
  do {
    const auto stint = running.stints.emplace(running.stints.end());
    stint->work = std::move(work);
    stint->start = SteadyNow();
    mutex_.Unlock();
    const absl::Status prepared = slot.Prepare(device_, job, stint->stop);
    const absl::Time start = SteadyNow();
    const double cpu_start = ThreadSeconds();
    absl::StatusOr<Outcome> outcome = Outcome{Count(), stint->work};
    if (prepared.ok()) {
      outcome = slot.kernel->Run(job.problem, stint->work, stint->stop);
    } else if (!absl::IsCancelled(prepared)) {
      outcome = prepared;
    }
    mutex_.Lock();

    Progress& progress = running.progress;
    if (!outcome.ok()) {
      progress.error = outcome.status();
      running.is_recalled = true;
      running.has_grace = false;
      outcome = Outcome{Count(), stint->work};
    }
    NQUEENS_ASSERT(IsTidy(outcome->remainder) && Contains(stint->work, outcome->remainder));
    const Spans done = Subtract(stint->work, outcome->remainder);
    progress.done.insert(progress.done.end(), done.begin(), done.end());
    progress.count += outcome->count;
    AddTo(progress.subtotals, outcome->subtotals);
    progress.seconds += SecondsSince(start) / device_.slots;
    progress.cpu_seconds += ThreadSeconds() - cpu_start;
    if (device_.kind == Device::Kind::kGpu) progress.card_seconds = progress.seconds;
    progress.lane_use = slot.kernel ? slot.kernel->LaneUse() : 0;
    has_pulse_ = true;
    running.scraps = std::move(outcome->scraps);
    work = std::move(outcome->remainder);
    const bool is_answer = stint->owes_answer;
    running.stints.erase(stint);
    if (is_answer && !running.AwaitsAnswer()) MakeCheckpoint(running);
  } while (!work.empty() && idle_slots_ == 0 && !running.is_recalled && !running.must_share);
  job.work = Union(job.work, work);
  Review(running);
}

// Makes the heaviest stint that can be divided yield.
void Executor::Steal() {
  Stint* heaviest = nullptr;
  Weight most = 0;
  const absl::Time old_enough = SteadyNow() - kStealAge;
  for (auto& [id, running] : jobs_) {
    for (Stint& stint : running.stints) {
      if (stint.stop.WasSignaled() || stint.start > old_enough) continue;
      const Weight weight = WeighAll(*running.job.planner, stint.work);
      if (weight < most || !IsDivisible(*running.job.planner, stint.work)) continue;
      heaviest = &stint;
      most = weight;
    }
  }
  if (heaviest != nullptr) heaviest->stop.Yield();
}

// Acts on what has been asked of a job, as far as its stints allow yet.
void Executor::Review(Running& running) {
  Job& job = running.job;
  Spans returned;
  if (running.is_recalled) {
    returned = std::exchange(job.work, {});
    for (Stint& stint : running.stints) running.has_grace ? stint.stop.Yield() : stint.stop.Stop();
  } else if (running.must_share && job.work.empty()) {
    for (Stint& stint : running.stints) stint.stop.Yield();
  } else if (std::exchange(running.must_share, false)) {
    const Spans solid = Subtract(job.work, running.scraps);
    returned = Subtract(job.work, solid);
    job.work = solid;
    returned = Union(returned, TakeBackHalf(*job.planner, job.work));
  }
  running.progress.returned = Union(running.progress.returned, returned);
  if (!job.work.empty()) work_added_.SignalAll();
  if ((job.work.empty() && running.stints.empty()) || (!returned.empty() && !running.is_recalled) ||
      (running.has_grace && !running.progress.done.empty())) {
    running.is_due = has_news_ = true;
    news_.SignalAll();
  }
}

}  // namespace nqueens
