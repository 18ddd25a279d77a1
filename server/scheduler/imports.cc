#include "server/scheduler/imports.h"

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"
#include "server/limits.h"
#include "server/scheduler/findings.h"

namespace nqueens {
namespace {

absl::StatusOr<Run> ImportRun(const v1::Run& run, std::map<WorkerId, WorkerRecord>& workers) {
  v1::WorkerIdentity who = run.worker();
  who.clear_id();
  who.set_id(static_cast<WorkerId>(std::hash<std::string>()(who.SerializeAsString()) >> 1 | 1));
  RETURN_IF_ERROR(Check(who));
  RETURN_IF_ERROR(CheckText("a kernel's name", run.kernel(), kMaxNameBytes));
  for (const double seconds : {run.seconds(), run.cpu_seconds(), run.card_seconds()})
    RETURN_IF_ERROR(CheckRange("seconds", seconds, 1e12));
  const std::optional<Count> count = Count::Parse(run.count());
  if (!count) return absl::InvalidArgumentError("a count is not a whole number");
  workers[who.id()] = {
      .id = who.id(),
      .name = who.name(),
      .device = who.device(),
      .build = who.build(),
      .hardware = absl::StrCat("imported ", who.machine(), " ", who.name(), " ", who.device()),
      .public_name = who.name(),
      .machine = who.machine(),
      .model = who.model(),
      .threads = who.threads()};
  return Run{*count,
             who.id(),
             run.kernel(),
             run.seconds(),
             DateOf(run.ended_at()),
             run.cpu_seconds(),
             run.card_seconds()};
}

}  // namespace

absl::StatusOr<ResultRecord> ReadImport(const v1::Result& result, const Campaign& campaign,
                                        std::map<WorkerId, WorkerRecord>& workers) {
  RETURN_IF_ERROR(
      CheckRange("a result's part", result.part(), static_cast<double>(campaign.parts.size() - 1)));
  RETURN_IF_ERROR(CheckRange("a result's checks", result.checks_size(), kMaxImportedChecks));
  const Planner& planner = *campaign.parts[result.part()].planner;
  // It must pass for a report on all of the work.
  v1::ReportRequest report;
  report.set_sequence(1);
  *report.mutable_done() = result.work();
  *report.mutable_subtotals() = result.subtotals();
  report.set_count(result.run().count());
  RETURN_IF_ERROR(Check(report));
  ASSIGN_OR_RETURN(Findings findings, ReadFindings(report, {{.spans = {planner.Whole()}}}, planner,
                                                   campaign.sums[result.part()]));
  ResultRecord record = {.campaign = campaign.id,
                         .part = result.part(),
                         .spans = std::move(findings.done),
                         .subtotals = std::move(findings.subtotals),
                         .shard = result.shard()};
  ASSIGN_OR_RETURN(record.run, ImportRun(result.run(), workers));
  if (result.standing() == v1::STANDING_UNCHECKED) return record;
  for (const v1::Run& check : result.checks()) {
    ASSIGN_OR_RETURN(record.checks.emplace_back(), ImportRun(check, workers));
  }
  record.standing = v1::STANDING_CONFIRMED;
  if (result.standing() == record.standing &&
      std::ranges::count(record.checks, record.run.count, &Run::count) > 0)
    return record;
  return absl::InvalidArgumentError(
      "a result must be unchecked, or confirmed by one of its checks");
}

}  // namespace nqueens
