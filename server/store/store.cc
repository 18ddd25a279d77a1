#include "server/store/store.h"

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "server/store/rows.h"
#include "server/store/side_files.h"

namespace nqueens {
namespace {

// SQLite's name for the file system layer that takes no locks.
constexpr char kWithoutLocks[] = "unix-none";

// Of a worker `w`, against a result's `author`.
constexpr char kIsOtherDevice[] =
    "(w.hardware != author.hardware"
    " OR w.hardware = '' AND (w.name != author.name OR w.device != author.device))";

// Of a result `r`: no worker `w` that is in good standing, and meets the condition, agrees.
std::string HasNoWitness(const std::string& condition) {
  return absl::StrCat(
      "NOT EXISTS (SELECT 1 FROM checks c JOIN workers w ON w.id = c.worker WHERE c.result = r.id"
      " AND c.count = r.count AND w.quarantine = '' AND ",
      condition, ")");
}

template <typename Record>
absl::StatusOr<std::vector<Record>> Select(Sqlite& database,
                                           absl::StatusOr<Record> (*read)(const SqlRow&),
                                           std::string_view sql,
                                           std::initializer_list<SqlValue> values = {}) {
  std::vector<Record> records;
  RETURN_IF_ERROR(database.Run(sql, values, [&](const SqlRow& row) -> absl::Status {
    ASSIGN_OR_RETURN(records.emplace_back(), read(row));
    return absl::OkStatus();
  }));
  return records;
}

absl::StatusOr<std::vector<ResultRecord>> SelectResults(
    Sqlite& database, std::string_view sql, std::initializer_list<SqlValue> values = {}) {
  ASSIGN_OR_RETURN(std::vector<ResultRecord> results,
                   Select(database, rows::ReadResult, sql, values));
  for (ResultRecord& result : results) {
    if (result.standing == v1::STANDING_UNCHECKED) continue;
    ASSIGN_OR_RETURN(result.checks,
                     Select(database, rows::ReadCheck,
                            "SELECT * FROM checks WHERE result = ? ORDER BY lease", {result.id}));
  }
  return results;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const std::string& path,
                                                   const std::string& vfs) {
  RETURN_IF_ERROR(RefuseForeignFile(path));
  std::unique_ptr<Ownership> ownership;
  if (!path.empty()) {
    ASSIGN_OR_RETURN(ownership, Ownership::Take(path));
  }
  ASSIGN_OR_RETURN(
      DatabaseFile file,
      OpenDatabaseFile(path, ownership && !ownership->HasLocks() ? kWithoutLocks : vfs));
  return std::make_unique<Store>(std::move(ownership), std::move(file));
}

Store::~Store() {  // NOLINT(bugprone-exception-escape): no SqlValue is ever valueless.
  if (!CheckOwnership().ok()) {
    database_.Abandon();
  } else if (is_in_use_) {
    EndUse(database_).IgnoreError();  // The next start then only takes more care.
  }
}

absl::Status Store::Begin() {
  const absl::MutexLock lock(&mutex_);
  RETURN_IF_ERROR(BeginUse(database_));
  is_in_use_ = true;
  return absl::OkStatus();
}

absl::Status Store::CheckOwnership() const {
  return ownership_ ? ownership_->Check() : absl::OkStatus();
}

absl::StatusOr<Snapshot> Store::Load() {
  const absl::MutexLock lock(&mutex_);
  Snapshot snapshot;
  ASSIGN_OR_RETURN(snapshot.campaigns,
                   Select(database_, rows::ReadCampaign, "SELECT * FROM campaigns"));
  ASSIGN_OR_RETURN(snapshot.workers, Select(database_, rows::ReadWorker, "SELECT * FROM workers"));
  ASSIGN_OR_RETURN(snapshot.batches,
                   Select(database_, rows::ReadBatch, "SELECT * FROM subproblems"));
  ASSIGN_OR_RETURN(
      snapshot.open_results,
      SelectResults(database_,
                    "SELECT * FROM results WHERE id IN (SELECT checked FROM subproblems)"));
  ASSIGN_OR_RETURN(snapshot.last_batch,
                   database_.Integer("SELECT seq FROM sqlite_sequence WHERE name = 'subproblems'"));
  ASSIGN_OR_RETURN(snapshot.last_result, database_.Integer("SELECT max(id) FROM results"));
  return snapshot;
}

absl::Status Store::Apply(std::span<const Change> changes) {
  const absl::MutexLock lock(&mutex_);
  RETURN_IF_ERROR(CheckOwnership());
  absl::Status status =
      InStampedTransaction(database_, [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
        for (const Change& change : changes) RETURN_IF_ERROR(rows::Write(database_, change));
        return absl::OkStatus();
      });
  if (status.ok()) status = CheckOwnership();
  is_in_use_ &= status.ok();
  return status;
}

absl::StatusOr<bool> Store::HasReport(WorkerId worker, BatchId lease, int64_t sequence) {
  const absl::MutexLock lock(&mutex_);
  ASSIGN_OR_RETURN(
      const int64_t found,
      database_.Integer("SELECT 1 FROM results WHERE lease = ?1 AND sequence = ?2 AND worker = ?3"
                        " UNION ALL SELECT 1 FROM checks WHERE lease = ?1 AND worker = ?3",
                        {lease, sequence, worker}));
  return found != 0;
}

absl::StatusOr<std::vector<ResultRecord>> Store::ListResults(CampaignId campaign, ResultId after,
                                                             int64_t limit) {
  const absl::MutexLock lock(&mutex_);
  return SelectResults(database_,
                       "SELECT * FROM results WHERE campaign = ? AND id > ? ORDER BY id LIMIT ?",
                       {campaign, after, limit});
}

absl::StatusOr<std::vector<ResultRecord>> Store::ListCounting(CampaignId campaign, ResultId after,
                                                              int64_t limit) {
  const absl::MutexLock lock(&mutex_);
  return Select(database_, rows::ReadResult,
                "SELECT * FROM results WHERE campaign = ? AND id > ? AND standing != 'taken_back'"
                " ORDER BY id LIMIT ?",
                {campaign, after, limit});
}

absl::StatusOr<std::vector<ResultRecord>> Store::ListDoubted(const WorkerRecord& worker) {
  const absl::MutexLock lock(&mutex_);
  return SelectResults(
      database_,
      absl::StrCat(
          "SELECT * FROM results WHERE worker = ?1 AND standing = 'unchecked' AND id <= ?2"
          " UNION ALL SELECT r.* FROM results r JOIN workers author ON author.id = r.worker"
          " WHERE r.worker = ?1 AND standing = 'confirmed' AND r.id <= ?2 AND ",
          HasNoWitness(kIsOtherDevice),
          " UNION ALL SELECT r.* FROM results r JOIN workers author ON author.id = r.worker"
          " WHERE r.id IN (SELECT result FROM checks WHERE worker = ?1) AND r.worker != ?1"
          " AND standing = 'confirmed' AND ",
          HasNoWitness(absl::StrCat("(author.quarantine = '' OR ", kIsOtherDevice, ")")),
          " LIMIT 1000"),
      {worker.id, worker.doubted_up_to});
}

// As an author's results are confirmed, those of the others come first.
absl::StatusOr<std::vector<ResultRecord>> Store::ListSuspects(const SuspectQuery& query) {
  const absl::MutexLock lock(&mutex_);
  return SelectResults(
      database_,
      absl::StrCat("SELECT r.* FROM results r JOIN workers author ON author.id = r.worker"
                   " WHERE campaign = ?1 AND length(spans) > 0 AND (standing = 'unchecked' OR"
                   " standing = 'confirmed' AND ",
                   HasNoWitness(kIsOtherDevice),
                   " AND NOT EXISTS (SELECT 1 FROM workers w WHERE w.id = ?2 AND NOT ",
                   kIsOtherDevice,
                   ")) ORDER BY standing = 'confirmed', author.confirmed, r.id LIMIT ?3"),
      {query.campaign, query.lone_worker, query.limit});
}

absl::Status Store::CopyTo(const std::string& path) {
  ASSIGN_OR_RETURN(Sqlite copy, Sqlite::Open(path, kWithoutLocks));
  RETURN_IF_ERROR(copy.RunScript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF"));
  const absl::MutexLock lock(&mutex_);
  RETURN_IF_ERROR(database_.CopyTo(copy, [this]() ABSL_NO_THREAD_SAFETY_ANALYSIS {
    mutex_.Unlock();
    absl::SleepFor(absl::Milliseconds(1));
    mutex_.Lock();
  }));
  // No journal of this file may pass for the copy's.
  return copy.Run(
      "UPDATE stamp SET is_open = 0, previous = randomblob(16), latest = randomblob(16)");
}

}  // namespace nqueens
