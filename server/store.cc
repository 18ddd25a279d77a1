#include "server/store.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "kernels/status_macros.h"
#include "proto/convert.h"
#include "server/database_file.h"

namespace nqueens {
namespace {

absl::Status Damaged(const char* what) {
  return absl::DataLossError(absl::StrCat("it is damaged (", what, "); restore a backup"));
}

absl::StatusOr<Count> ReadCount(const std::string& text) {
  const std::optional<Count> count = Count::Parse(text);
  if (!count) return Damaged("a count is not a number");
  return *count;
}

absl::StatusOr<Spans> ReadSpans(const std::string& bytes) {
  v1::Batch batch;
  if (!batch.ParseFromString(bytes)) return Damaged("subproblems cannot be read");
  Spans spans;
  for (const v1::Span& span : batch.spans()) spans.push_back({span.begin(), span.end()});
  return spans;
}

absl::StatusOr<CampaignRecord> ReadCampaign(const SqlRow& row) {
  CampaignRecord campaign;
  campaign.id = row.Integer(0);
  campaign.request_id = row.Bytes(1);
  v1::Problem problem;
  if (!problem.ParseFromString(row.Bytes(2))) return Damaged("a problem cannot be read");
  ASSIGN_OR_RETURN(campaign.problem, FromMessage(problem));
  campaign.priority = static_cast<int>(row.Integer(3));
  if (!v1::CampaignState_Parse("CAMPAIGN_STATE_" + absl::AsciiStrToUpper(row.Bytes(4)),
                               &campaign.state)) {
    return Damaged("a campaign has no state");
  }
  ASSIGN_OR_RETURN(campaign.count, ReadCount(row.Bytes(5)));
  campaign.progress = row.Real(6);
  campaign.elapsed_seconds = row.Real(7);
  campaign.failure = row.Bytes(8);
  return campaign;
}

absl::StatusOr<BatchRecord> ReadBatch(const SqlRow& row) {
  ASSIGN_OR_RETURN(Spans spans, ReadSpans(row.Bytes(2)));
  return BatchRecord{row.Integer(0), row.Integer(1), std::move(spans),
                     row.Integer(3), row.Bytes(4),   row.Integer(5)};
}

absl::StatusOr<ResultRecord> ReadResult(const SqlRow& row) {
  ASSIGN_OR_RETURN(Spans spans, ReadSpans(row.Bytes(4)));
  ASSIGN_OR_RETURN(const Count count, ReadCount(row.Bytes(5)));
  return ResultRecord{row.Integer(0), row.Integer(1),   row.Integer(2),
                      row.Integer(3), std::move(spans), count,
                      row.Integer(6), row.Bytes(7),     row.Real(8)};
}

template <typename Record>
Sqlite::RowVisitor AppendTo(std::vector<Record>& records,
                            absl::StatusOr<Record> (*read)(const SqlRow&)) {
  return [&records, read](const SqlRow& row) -> absl::Status {
    ASSIGN_OR_RETURN(Record record, read(row));
    records.push_back(std::move(record));
    return absl::OkStatus();
  };
}

struct Writer {
  absl::Status operator()(const CampaignRecord& campaign) const {
    return database.Run(
        "INSERT INTO campaigns (id, request_id, problem, priority, state, count, progress,"
        " elapsed_seconds, failure) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)"
        " ON CONFLICT (id) DO UPDATE SET state = ?5, count = ?6, progress = ?7,"
        " elapsed_seconds = ?8, failure = ?9",
        {campaign.id, campaign.request_id, Blob{ToMessage(campaign.problem).SerializeAsString()},
         int64_t{campaign.priority}, NameOf(campaign.state), campaign.count.ToString(),
         campaign.progress, campaign.elapsed_seconds, campaign.failure});
  }

  absl::Status operator()(const WorkerRecord& worker) const {
    return database.Run(
        "INSERT INTO workers (id, name, device, build) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING",
        {worker.id, worker.name, worker.device, worker.build});
  }

  absl::Status operator()(const BatchRecord& batch) const {
    const bool is_leased = batch.worker != kNoWorker;
    return database.Run(
        "INSERT OR REPLACE INTO subproblems (id, campaign, state, spans, worker, kernel, reports)"
        " VALUES (?, ?, ?, ?, ?, ?, ?)",
        {batch.id, batch.campaign, is_leased ? "leased" : "pending",
         Blob{ToMessage(batch.spans).SerializeAsString()},
         is_leased ? SqlValue(batch.worker) : SqlValue(nullptr), batch.kernel, batch.reports});
  }

  absl::Status operator()(const BatchErased& batch) const {
    return database.Run("DELETE FROM subproblems WHERE id = ?", {batch.id});
  }

  absl::Status operator()(const ResultRecord& result) const {
    return database.Run(
        "INSERT INTO results (id, campaign, lease, sequence, spans, count, worker, kernel, seconds)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        {result.id, result.campaign, result.lease, result.sequence,
         Blob{ToMessage(result.spans).SerializeAsString()}, result.count.ToString(), result.worker,
         result.kernel, result.seconds});
  }

  Sqlite& database;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const std::string& path,
                                                   const std::string& vfs) {
  ASSIGN_OR_RETURN(Sqlite database, OpenDatabaseFile(path, vfs));
  return std::make_unique<Store>(std::move(database));
}

absl::StatusOr<Snapshot> Store::Load() {
  const absl::MutexLock lock(&mutex_);
  Snapshot snapshot;
  RETURN_IF_ERROR(database_.Run(
      "SELECT id, request_id, problem, priority, state, count, progress, elapsed_seconds, failure"
      " FROM campaigns ORDER BY id",
      {}, AppendTo(snapshot.campaigns, ReadCampaign)));
  RETURN_IF_ERROR(database_.Run(
      "SELECT id, campaign, spans, worker, kernel, reports FROM subproblems ORDER BY id", {},
      AppendTo(snapshot.batches, ReadBatch)));
  ASSIGN_OR_RETURN(snapshot.last_batch,
                   database_.Integer("SELECT seq FROM sqlite_sequence WHERE name = 'subproblems'"));
  ASSIGN_OR_RETURN(snapshot.last_result, database_.Integer("SELECT max(id) FROM results"));
  return snapshot;
}

absl::Status Store::Apply(std::span<const Change> changes) {
  const absl::MutexLock lock(&mutex_);
  Sqlite& database = database_;
  absl::Status status = database.InTransaction([&] {
    for (const Change& change : changes) RETURN_IF_ERROR(std::visit(Writer{database}, change));
    return absl::OkStatus();
  });
  if (!status.ok()) database.AllowCheckpointOnClose(false);
  return status;
}

absl::StatusOr<bool> Store::HasReport(WorkerId worker, BatchId lease, int64_t sequence) {
  const absl::MutexLock lock(&mutex_);
  ASSIGN_OR_RETURN(
      const int64_t found,
      database_.Integer("SELECT 1 FROM results WHERE lease = ? AND sequence = ? AND worker = ?",
                        {lease, sequence, worker}));
  return found != 0;
}

absl::StatusOr<std::vector<ResultRecord>> Store::ListResults(CampaignId campaign, ResultId after,
                                                             int64_t limit) {
  const absl::MutexLock lock(&mutex_);
  std::vector<ResultRecord> results;
  RETURN_IF_ERROR(database_.Run(
      "SELECT id, campaign, lease, sequence, spans, count, worker, kernel, seconds FROM results"
      " WHERE campaign = ? AND id > ? ORDER BY id LIMIT ?",
      {campaign, after, limit}, AppendTo(results, ReadResult)));
  return results;
}

}  // namespace nqueens
