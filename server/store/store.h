#pragma once

#include <memory>
#include <span>
#include <string>

#include "absl/synchronization/mutex.h"
#include "disk/ownership.h"
#include "server/records.h"
#include "server/store/database_file.h"

namespace nqueens {

// Keeps records in SQLite, over one connection. Thread-safe.
class Store {
 public:
  // See OpenDatabaseFile.
  static absl::StatusOr<std::unique_ptr<Store>> Open(const std::string& path,
                                                     const std::string& vfs = "");

  Store(std::unique_ptr<Ownership> ownership, DatabaseFile file)
      : ownership_(std::move(ownership)),
        doubt_(std::move(file.doubt)),
        database_(std::move(file.database)) {}
  ~Store();

  // See DatabaseFile.
  const std::string& doubt() const { return doubt_; }
  // Call it once what was loaded has been found sound, and before any change.
  absl::Status Begin() ABSL_LOCKS_EXCLUDED(mutex_);

  // Not OK if another coordinator has taken the file over.
  absl::Status CheckOwnership() const;

  absl::StatusOr<Snapshot> Load() ABSL_LOCKS_EXCLUDED(mutex_);

  // One transaction, durable on success. After a failure it may or may not have been kept, and
  // nothing more may be written.
  absl::Status Apply(std::span<const Change> changes) ABSL_LOCKS_EXCLUDED(mutex_);

  absl::StatusOr<bool> HasReport(WorkerId worker, BatchId lease, int64_t sequence)
      ABSL_LOCKS_EXCLUDED(mutex_);

  // At most `limit` results of a campaign with ids above `after`, in order.
  absl::StatusOr<std::vector<ResultRecord>> ListResults(CampaignId campaign, ResultId after,
                                                        int64_t limit) ABSL_LOCKS_EXCLUDED(mutex_);

  // The same, but only those that count, and without their checks.
  absl::StatusOr<std::vector<ResultRecord>> ListCounting(CampaignId campaign, ResultId after,
                                                         int64_t limit) ABSL_LOCKS_EXCLUDED(mutex_);

  // Some of the results that rest on a worker in doubt: its own, and those that it confirmed.
  absl::StatusOr<std::vector<ResultRecord>> ListDoubted(const WorkerRecord& worker)
      ABSL_LOCKS_EXCLUDED(mutex_);

  absl::StatusOr<std::vector<ResultRecord>> ListSuspects(const SuspectQuery& query)
      ABSL_LOCKS_EXCLUDED(mutex_);

  // Writes a consistent copy into an empty file. Other calls go on meanwhile.
  absl::Status CopyTo(const std::string& path) ABSL_LOCKS_EXCLUDED(mutex_);

 private:
  const std::unique_ptr<Ownership> ownership_;  // Null for a database in memory.
  const std::string doubt_;
  absl::Mutex mutex_;
  bool is_in_use_ ABSL_GUARDED_BY(mutex_) = false;  // And no write has failed.
  Sqlite database_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace nqueens
