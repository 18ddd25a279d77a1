#pragma once

#include <memory>
#include <string>
#include <thread>
#include <type_traits>
#include <vector>

#include "absl/synchronization/mutex.h"
#include "kernels/base/clock.h"
#include "kernels/base/status_macros.h"
#include "server/scheduler/scheduler.h"
#include "server/store/store.h"

namespace nqueens {

// Joins the scheduler to the store, for many threads. No answer leaves before the state behind it
// is durable; calls that wait together share one commit. After a failed write it refuses every
// call, since its memory may be ahead of the disk.
class Coordinator {
 public:
  // See OpenDatabaseFile for `path` and `vfs`.
  static absl::StatusOr<std::unique_ptr<Coordinator>> Open(const std::string& path,
                                                           const SchedulerOptions& options,
                                                           const std::string& vfs = "");

  Coordinator(std::unique_ptr<Store> store, WorkTable work, const SchedulerOptions& options,
              std::string path);
  ~Coordinator();

  // Runs `call`, which returns a StatusOr, on the scheduler.
  template <typename Call>
  std::invoke_result_t<Call, Scheduler&> Transact(Call call) ABSL_LOCKS_EXCLUDED(mutex_) {
    const absl::MutexLock lock(&mutex_);
    RETURN_IF_ERROR(failure_);
    auto result = call(scheduler_);
    RETURN_IF_ERROR(Commit());
    return result;
  }

  // Unlike the scheduler's, this recognizes a repeat of the report that ended a lease.
  absl::StatusOr<v1::ReportResponse> Report(const v1::ReportRequest& report)
      ABSL_LOCKS_EXCLUDED(mutex_);

  absl::StatusOr<v1::ListResultsResponse> ListResults(const v1::ListResultsRequest& request)
      ABSL_LOCKS_EXCLUDED(mutex_);

  // See Scheduler::Verify.
  absl::Status Verify(CampaignId id, std::optional<double> percent) ABSL_LOCKS_EXCLUDED(mutex_);

  // Passes a consistent copy of the database file to `send`, piece by piece, until that returns
  // false. It needs room for the copy beside the database.
  absl::Status Backup(const std::function<bool(std::string)>& send) ABSL_LOCKS_EXCLUDED(mutex_);

  // Returns once the campaign has left `state`, or after `timeout`.
  void AwaitChange(CampaignId id, v1::CampaignState state, absl::Duration timeout)
      ABSL_LOCKS_EXCLUDED(mutex_);

  bool NeedsReferee() ABSL_LOCKS_EXCLUDED(mutex_);

  // Not OK once a write has failed.
  absl::Status health() const ABSL_LOCKS_EXCLUDED(mutex_);

 private:
  // Waits until all that the scheduler has journaled is durable. May let go of the lock meanwhile.
  absl::Status Commit() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status TakeBackDoubted() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status RecheckSuspects() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Lets go of the lock while it reads.
  absl::Status AddUp(const std::vector<CampaignRecord>& campaigns)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Fail(const absl::Status& cause) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void TickUntilClosed() ABSL_LOCKS_EXCLUDED(mutex_);

  const std::unique_ptr<Store> store_;
  const std::string path_;
  absl::Mutex backup_mutex_;
  mutable absl::Mutex mutex_;
  absl::CondVar committed_;
  SteadyCondVar campaign_changed_;
  SteadyCondVar chores_;  // Of the ticker.
  Scheduler scheduler_ ABSL_GUARDED_BY(mutex_);
  std::vector<Change> unwritten_ ABSL_GUARDED_BY(mutex_);
  uint64_t journaled_ ABSL_GUARDED_BY(mutex_) = 0;  // Changes, since the start.
  uint64_t durable_ ABSL_GUARDED_BY(mutex_) = 0;
  bool is_writing_ ABSL_GUARDED_BY(mutex_) = false;
  bool is_closing_ ABSL_GUARDED_BY(mutex_) = false;
  absl::Status failure_ ABSL_GUARDED_BY(mutex_);
  std::thread ticker_;
};

}  // namespace nqueens
