#include "kernels/runtime/executor.h"

#include "absl/synchronization/notification.h"
#include "kernels/color/families/tally/tally.h"
#include "kernels/runtime/devices.h"
#include "tests/support/counting.h"

namespace nqueens {
namespace {

Job JobFor(const Problem& problem, const KernelEntry* kernel) {
  return {problem, ValueOf(MakePlanner(problem)), kernel, WholeOf(problem)};
}

Progress NextProgress(Executor& executor, JobId id) {
  for (;; executor.Wait(absl::Seconds(1))) {
    if (std::optional<Progress> progress = executor.TakeProgressIfDue(id)) return *progress;
  }
}

TEST(Executor, CheckpointsCoverTheJobExactlyOnce) {
  const Device device = CpuDevice(3, {});
  Executor executor(device);
  Job job = JobFor({16}, device.Find("tally"));
  job.checkpoint_interval = absl::Milliseconds(20);
  executor.Add(1, job);
  Count count;
  Spans left = job.work;
  int reports = 0;
  for (Progress progress; !progress.is_last; ++reports) {
    progress = NextProgress(executor, 1);
    ASSERT_TRUE(Contains(left, progress.done));
    left = Subtract(left, progress.done);
    count += progress.count;
  }
  EXPECT_GT(reports, 1);
  EXPECT_TRUE(left.empty());
  EXPECT_EQ(count, Known(16));
}

// Its first step ends only when the test lets it, and its second only at a stop.
class TardyKernel final : public Kernel {
 public:
  struct Cues {
    absl::Notification was_asked;
    absl::Notification may_answer;
    absl::Notification went_on;
  };

  explicit TardyKernel(Cues& cues) : cues_(cues) {}

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) override {
    if (cues_.was_asked.HasBeenNotified()) {
      cues_.went_on.Notify();
      while (!stop.MustStop()) std::this_thread::yield();
      return Outcome{Count(), work};
    }
    while (!stop.MustReturn()) std::this_thread::yield();
    cues_.was_asked.Notify();
    cues_.may_answer.WaitForNotification();
    Spans rest = work;
    TakeFront(*ValueOf(MakePlanner(problem)), 0, rest);
    return Outcome{Count(8), rest};
  }

 private:
  Cues& cues_;
};

TEST(Executor, ALateAnswerIsDueAtOnceAndNotAtTheNextCheckpoint) {
  TardyKernel::Cues cues;
  const auto make = [&] { return std::make_unique<TardyKernel>(cues); };
  const Device device = {"test", Device::Kind::kCpu, 1, {{"tardy", Method::kColor, make}}};
  Executor executor(device);
  Job job = JobFor({16}, device.kernels.data());
  job.checkpoint_interval = absl::Milliseconds(20);
  executor.Add(1, job);
  // Checkpoints start only within Wait.
  while (!cues.was_asked.HasBeenNotified()) executor.Wait(absl::Milliseconds(1));
  EXPECT_FALSE(executor.TakeProgressIfDue(1));
  cues.may_answer.Notify();
  cues.went_on.WaitForNotification();
  EXPECT_EQ(executor.TakeProgressIfDue(1).value_or(Progress()).count, Count(8));
}

TEST(Executor, SharesAndThenReturnsAllThatIsNotDone) {
  for (const int threads : {1, 2}) {
    const Device device = CpuDevice(threads, {});
    Executor executor(device);
    const Job job = JobFor({23}, device.Find("join"));
    executor.Add(1, job);
    executor.Wait(absl::Milliseconds(30));
    executor.Share(1);
    const Progress shared = NextProgress(executor, 1);
    EXPECT_FALSE(shared.is_last);
    EXPECT_GT(WeighAll(*job.planner, shared.returned), WeighAll(*job.planner, job.work) / 5);
    executor.Recall(1);
    const Progress last = NextProgress(executor, 1);
    EXPECT_TRUE(last.is_last);
    EXPECT_EQ(Subtract(job.work, Union(shared.done, shared.returned)),
              Union(last.done, last.returned));
  }
}

// Never finishes the first row sets of the board until it has been asked to yield.
class StubbornKernel final : public Kernel {
 public:
  explicit StubbornKernel(std::atomic<bool>& was_robbed) : was_robbed_(was_robbed) {}

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) override {
    if (!was_robbed_ && work.front().begin == WholeOf(problem).front().begin) {
      while (!stop.MustReturn()) std::this_thread::yield();
      was_robbed_ = true;
    }
    return tally_->Run(problem, work, stop);
  }

 private:
  std::atomic<bool>& was_robbed_;
  std::unique_ptr<Kernel> tally_ = color::MakeTallyKernel({});
};

TEST(Executor, IdleThreadStealsFromABusyOne) {
  std::atomic<bool> was_robbed = false;
  const Device device = {
      "test", Device::Kind::kCpu, 2, {{"stubborn", Method::kColor, [&] {
                                         return std::make_unique<StubbornKernel>(was_robbed);
                                       }}}};
  Executor executor(device);
  executor.Add(1, JobFor({13}, device.kernels.data()));
  EXPECT_EQ(NextProgress(executor, 1).count, Known(13));
  EXPECT_TRUE(was_robbed);
}

// It counts nothing, and notes how many of its kind there are.
class IdleKernel final : public Kernel {
 public:
  static inline std::atomic<int> alive = 0;

  IdleKernel() { ++alive; }
  ~IdleKernel() override { --alive; }
  absl::StatusOr<Outcome> Run(const Problem& /*problem*/, const Spans& /*work*/,
                              const StopSignal& /*stop*/) override {
    return Outcome{Count(alive)};
  }
};

TEST(Executor, AThreadHoldsOneKernelAtATimeAndProbesItBeforeLongWork) {
  const Device device = {
      "test", Device::Kind::kCpu, 1, {2, {"idle", Method::kColor, std::make_unique<IdleKernel>}}};
  Executor executor(device);
  for (const JobId id : {0, 1}) {
    executor.Add(id, JobFor({13}, &device.kernels[id]));
    EXPECT_EQ(NextProgress(executor, id).count, Count(1));
  }
  executor.Add(2, JobFor({23}, device.kernels.data()));
  EXPECT_TRUE(absl::IsDataLoss(NextProgress(executor, 2).error));
}

class BrokenKernel final : public Kernel {
 public:
  absl::StatusOr<Outcome> Run(const Problem& /*problem*/, const Spans& /*work*/,
                              const StopSignal& /*stop*/) override {
    return absl::InternalError("the device fell off the bus");
  }
};

TEST(Executor, DeviceErrorReturnsTheWholeJob) {
  const Device device = {
      "test", Device::Kind::kCpu, 2, {{"broken", Method::kColor, std::make_unique<BrokenKernel>}}};
  Executor executor(device);
  executor.Add(1, JobFor({13}, device.kernels.data()));
  const Progress progress = NextProgress(executor, 1);
  EXPECT_EQ(progress.error.message(), "the device fell off the bus");
  EXPECT_EQ(progress.returned, WholeOf({13}));
  EXPECT_TRUE(progress.done.empty());
}

}  // namespace
}  // namespace nqueens
