// The one loop that runs kernels, for the command line, the worker and the library.
//
// Dealing a batch out evenly would leave threads idle, since nobody knows its costs well enough. So
// a thread takes a *stint*, a part of what is left, and an idle one makes a busy one hand back the
// rest of its own. Checkpoints and shutdown use the same request.
#pragma once

#include <algorithm>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "absl/synchronization/mutex.h"
#include "kernels/base/clock.h"
#include "kernels/device.h"
#include "kernels/planner.h"

namespace nqueens {

using JobId = int64_t;

// A batch, as a device counts it.
struct Job {
  Problem problem;
  std::shared_ptr<const Planner> planner;
  const KernelEntry* kernel = nullptr;  // One of the device's.
  Spans work;
  absl::Duration checkpoint_interval = absl::InfiniteDuration();
};

// What a job has produced since its last progress was taken.
struct Progress {
  Spans done;
  Count count;
  Subtotals subtotals;
  Spans returned;
  double seconds = 0;  // Of the whole device.
  double cpu_seconds = 0;
  double card_seconds = 0;
  double lane_use = 0;
  absl::Status error;
  bool is_last = false;
};

// Runs jobs on one device, the oldest first, with a thread for each of its slots. Threads take
// ever smaller stints of a job, and one that runs dry makes a busy one yield its remainder.
// Thread-safe.
class Executor {
 public:
  // The device must outlive it.
  explicit Executor(const Device& device);
  // Ends the process if one of its threads hangs, since nothing else can end that.
  ~Executor();

  void Add(JobId id, Job job) ABSL_LOCKS_EXCLUDED(mutex_);

  // Stops a job; its last progress returns all that is not done. Unknown ids are ignored.
  void Recall(JobId id) ABSL_LOCKS_EXCLUDED(mutex_);
  // The same, but the steps in hand may finish, and each is due as soon as it does.
  void WindDown(JobId id) ABSL_LOCKS_EXCLUDED(mutex_);
  // Returns about half of what is left of a job, with its next progress, if it can be divided.
  void Share(JobId id) ABSL_LOCKS_EXCLUDED(mutex_);

  // A job's progress is due when it ends, returns work, or reaches a checkpoint. It is forgotten
  // after its last progress. A job whose kernel hangs ends with an error.
  std::optional<Progress> TakeProgressIfDue(JobId id) ABSL_LOCKS_EXCLUDED(mutex_);

  // Whether any kernel has shown life since the last call.
  bool TakePulse() ABSL_LOCKS_EXCLUDED(mutex_);

  // Returns when progress has come due since the last call, at Wake, or after `timeout`.
  void Wait(absl::Duration timeout) ABSL_LOCKS_EXCLUDED(mutex_);
  void Wake() ABSL_LOCKS_EXCLUDED(mutex_);

 private:
  struct Stint {
    Spans work;
    absl::Time start;
    StopSignal stop;
    absl::Duration silence;    // Since its kernel last showed life.
    bool owes_answer = false;  // To a checkpoint.
  };

  struct Running {
    bool AwaitsAnswer() const { return std::ranges::any_of(stints, &Stint::owes_answer); }

    Job job;  // Its `work` is what no thread has taken.
    std::list<Stint> stints;
    Progress progress;
    Spans scraps;  // Of the last stint. If anyone is idle, they go first.
    absl::Time checkpoint_due = absl::InfiniteFuture();
    bool has_started = false;
    bool is_recalled = false;
    bool has_grace = false;  // Of a recall.
    bool hangs = false;
    bool must_share = false;
    bool is_due = false;
  };

  // A thread keeps only its latest kernel, so that one budget covers all its memory.
  struct Slot {
    // Before its first long job, a kernel is tuned and probed. Cancelled if it was stopped.
    absl::Status Prepare(const Device& device, const Job& job, const StopSignal& stop);

    const KernelEntry* entry = nullptr;
    std::unique_ptr<Kernel> kernel;
    std::set<const KernelEntry*> probed;
  };

  void RunSlot() ABSL_LOCKS_EXCLUDED(mutex_);
  void RunStint(Running& running, Slot& slot) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Steal() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Review(Running& running) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Listen() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Time StartDueCheckpoints() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void MakeCheckpoint(Running& running) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const Device& device_;
  absl::Mutex mutex_;
  SteadyCondVar work_added_;
  SteadyCondVar news_;
  std::map<JobId, Running> jobs_ ABSL_GUARDED_BY(mutex_);
  int idle_slots_ ABSL_GUARDED_BY(mutex_) = 0;
  absl::Time last_listened_ ABSL_GUARDED_BY(mutex_) = absl::InfiniteFuture();
  bool has_pulse_ ABSL_GUARDED_BY(mutex_) = false;
  bool has_news_ ABSL_GUARDED_BY(mutex_) = false;
  bool is_closing_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::thread> threads_;
};

}  // namespace nqueens
