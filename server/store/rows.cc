#include "server/store/rows.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"

namespace nqueens::rows {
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

// From `first` on are its count, worker, kernel and seconds; from `later` on, its end and its
// times.
absl::StatusOr<Run> ReadRun(const SqlRow& row, int first, int later) {
  ASSIGN_OR_RETURN(const Count count, ReadCount(row.Bytes(first)));
  return Run{count,
             row.Integer(first + 1),
             row.Bytes(first + 2),
             row.Real(first + 3),
             row.Integer(later),
             row.Real(later + 1),
             row.Real(later + 2)};
}

std::string NameOfStanding(v1::Standing standing) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::Standing_Name(standing), "STANDING_"));
}

SqlValue NullIfZero(int64_t id) { return id == 0 ? SqlValue(nullptr) : SqlValue(id); }

struct Writer {
  absl::Status operator()(const CampaignRecord& campaign) const {
    const auto append = [](std::string* out, Count sum) { *out += sum.ToString(); };
    return database.Run(
        "INSERT INTO campaigns VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, "
        "?14, ?15)"
        " ON CONFLICT (id) DO UPDATE SET verify_percent = ?5, state = ?6, sums = ?7, progress = "
        "?8, "
        " elapsed_seconds = ?9, failure = ?10, confirmed = ?11, disagreements = ?12,"
        " taken_back = ?13, repair = ?14",
        {campaign.id, campaign.request_id, Blob{ToMessage(campaign.problem).SerializeAsString()},
         int64_t{campaign.priority}, campaign.verify_percent, NameOf(campaign.state),
         absl::StrJoin(campaign.sums, " ", append), campaign.progress, campaign.elapsed_seconds,
         campaign.failure, campaign.confirmed, campaign.disagreements, campaign.taken_back,
         static_cast<int64_t>(campaign.repair), campaign.uid});
  }

  absl::Status operator()(const WorkerRecord& worker) const {
    return database.Run(
        "INSERT INTO workers VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13)"
        " ON CONFLICT (id) DO UPDATE SET confirmed = ?5, quarantine = ?6, doubted_up_to = ?7,"
        " public_name = ?9, machine = ?10, host = ?11",
        {worker.id, worker.name, worker.device, worker.build, worker.confirmed, worker.quarantine,
         worker.doubted_up_to, worker.hardware, worker.public_name, worker.machine, worker.host,
         worker.model, int64_t{worker.threads}});
  }

  absl::Status operator()(const BatchRecord& batch) const {
    return database.Run(
        "INSERT OR REPLACE INTO subproblems VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        {batch.id, batch.campaign, int64_t{batch.part},
         batch.run.worker != kNoWorker ? "leased" : "pending",
         Blob{ToMessage(batch.spans).SerializeAsString()}, int64_t{batch.failures},
         NullIfZero(batch.checked), batch.reports, batch.run.count.ToString(),
         NullIfZero(batch.run.worker), batch.run.kernel, batch.run.seconds, batch.run.ended_at,
         batch.run.cpu_seconds, batch.run.card_seconds});
  }

  absl::Status operator()(const BatchErased& batch) const {
    return database.Run("DELETE FROM subproblems WHERE id = ?", {batch.id});
  }

  absl::Status operator()(const ResultRecord& result) const {
    return database.Run(
        "INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        {result.id, result.campaign, int64_t{result.part}, result.lease, result.sequence,
         Blob{ToMessage(result.spans).SerializeAsString()}, result.run.count.ToString(),
         result.run.worker, result.run.kernel, result.run.seconds, NameOfStanding(result.standing),
         Blob{ToMessage(result.subtotals).SerializeAsString()}, result.run.ended_at,
         result.run.cpu_seconds, result.run.card_seconds, Blob{result.shard.SerializeAsString()}});
  }

  absl::Status operator()(const ResultJudged& result) const {
    return database.Run("UPDATE results SET standing = ? WHERE id = ?",
                        {NameOfStanding(result.standing), result.id});
  }

  absl::Status operator()(const CheckRecord& check) const {
    return database.Run(
        "INSERT INTO checks VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        {check.lease, check.result, check.run.count.ToString(), check.run.worker, check.run.kernel,
         check.run.seconds, check.run.ended_at, check.run.cpu_seconds, check.run.card_seconds});
  }

  Sqlite& database;
};

}  // namespace

absl::StatusOr<CampaignRecord> ReadCampaign(const SqlRow& row) {
  CampaignRecord campaign = {.id = row.Integer(0),
                             .request_id = row.Bytes(1),
                             .priority = static_cast<int>(row.Integer(3)),
                             .verify_percent = row.Real(4),
                             .progress = row.Real(7),
                             .elapsed_seconds = row.Real(8),
                             .failure = row.Bytes(9),
                             .confirmed = row.Integer(10),
                             .disagreements = row.Integer(11),
                             .taken_back = row.Integer(12),
                             .repair = static_cast<Repair>(row.Integer(13)),
                             .uid = row.Bytes(14)};
  v1::Problem problem;
  if (!problem.ParseFromString(row.Bytes(2))) return Damaged("a problem cannot be read");
  ASSIGN_OR_RETURN(campaign.problem, FromMessage(problem));
  if (!v1::CampaignState_Parse("CAMPAIGN_STATE_" + absl::AsciiStrToUpper(row.Bytes(5)),
                               &campaign.state)) {
    return Damaged("a campaign has no state");
  }
  for (const std::string& text : std::vector<std::string>(absl::StrSplit(row.Bytes(6), ' '))) {
    ASSIGN_OR_RETURN(campaign.sums.emplace_back(), ReadCount(text));
  }
  return campaign;
}

absl::StatusOr<WorkerRecord> ReadWorker(const SqlRow& row) {
  return WorkerRecord{row.Integer(0),
                      row.Bytes(1),
                      row.Bytes(2),
                      row.Bytes(3),
                      row.Integer(4),
                      row.Bytes(5),
                      row.Integer(6),
                      row.Bytes(7),
                      row.Bytes(8),
                      row.Bytes(9),
                      row.Bytes(10),
                      row.Bytes(11),
                      static_cast<int>(row.Integer(12))};
}

absl::StatusOr<BatchRecord> ReadBatch(const SqlRow& row) {
  BatchRecord batch = {.id = row.Integer(0),
                       .campaign = row.Integer(1),
                       .part = static_cast<int>(row.Integer(2)),
                       .failures = static_cast<int>(row.Integer(5)),
                       .checked = row.Integer(6),
                       .reports = row.Integer(7)};
  ASSIGN_OR_RETURN(batch.spans, ReadSpans(row.Bytes(4)));
  ASSIGN_OR_RETURN(batch.run, ReadRun(row, 8, 12));
  return batch;
}

absl::StatusOr<ResultRecord> ReadResult(const SqlRow& row) {
  ResultRecord result = {row.Integer(0), row.Integer(1), static_cast<int>(row.Integer(2)),
                         row.Integer(3), row.Integer(4)};
  ASSIGN_OR_RETURN(result.spans, ReadSpans(row.Bytes(5)));
  ASSIGN_OR_RETURN(result.run, ReadRun(row, 6, 12));
  if (!v1::Standing_Parse("STANDING_" + absl::AsciiStrToUpper(row.Bytes(10)), &result.standing)) {
    return Damaged("a result has no standing");
  }
  if (!result.shard.ParseFromString(row.Bytes(15))) return Damaged("a shard cannot be read");
  v1::Subtotals message;
  if (!message.ParseFromString(row.Bytes(11))) return Damaged("subtotals cannot be read");
  // Whether they make the count is for a recount or an audit to judge.
  for (int i = 0; i < std::min(message.sections_size(), message.counts_size()); ++i) {
    ASSIGN_OR_RETURN(result.subtotals[message.sections(i)], ReadCount(message.counts(i)));
  }
  return result;
}

absl::StatusOr<Run> ReadCheck(const SqlRow& row) { return ReadRun(row, 2, 6); }

absl::Status Write(Sqlite& database, const Change& change) {
  return std::visit(Writer{database}, change);
}

}  // namespace nqueens::rows
