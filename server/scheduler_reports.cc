// What the scheduler makes of a report.
#include "absl/strings/str_cat.h"
#include "kernels/status_macros.h"
#include "proto/convert.h"
#include "server/limits.h"
#include "server/scheduler.h"

namespace nqueens {
namespace {

struct Findings {
  Spans done;
  Spans returned;
  Count count;
};

absl::StatusOr<Findings> ReadFindings(const v1::ReportRequest& report, const Batch& lease,
                                      const Planner& planner, Count sum) {
  Findings findings;
  ASSIGN_OR_RETURN(findings.done, FromMessage(report.done(), planner));
  ASSIGN_OR_RETURN(findings.returned, FromMessage(report.returned(), planner));
  const Spans undone = Subtract(lease.spans, findings.done);
  if (!Contains(lease.spans, findings.done) || !Contains(undone, findings.returned)) {
    return absl::InvalidArgumentError("done and returned work must be separate parts of the lease");
  }
  if (Subtract(undone, findings.returned).size() > kMaxSpansPerReport) {
    return absl::InvalidArgumentError("the report leaves the lease in too many pieces");
  }
  const std::optional<Count> count = Count::Parse(report.count());
  double unexplained = count ? count->ToDouble() : 0;
  for (auto span = findings.done.begin(); span != findings.done.end() && unexplained > 0; ++span) {
    unexplained -= planner.MostSolutions(*span) * (1 + 1e-9);
  }
  if (!count || (sum + *count).overflowed() || unexplained > 0) {
    return absl::InvalidArgumentError("the count cannot have come from that work");
  }
  findings.count = *count;
  return findings;
}

}  // namespace

absl::StatusOr<v1::ReportResponse> Scheduler::Report(const v1::ReportRequest& report) {
  RETURN_IF_ERROR(Check(report));
  ASSIGN_OR_RETURN(AttachedWorker* const worker, Hear(report.worker()));
  const WorkerId id = report.worker().id();
  Batch* const lease = books_.FindLease(id, report.token());
  // After a restore, a worker's earlier reports may be missing. Its lease cannot go on.
  const bool is_ahead = lease != nullptr && report.sequence() > lease->reports + 1;
  if (is_ahead) Reclaim(*lease, false);
  if (lease == nullptr || is_ahead) {
    return absl::FailedPreconditionError(absl::StrCat("lease ", report.token(), " is gone"));
  }
  v1::ReportResponse response;
  response.set_repeated(report.sequence() <= lease->reports);
  if (response.repeated()) return response;

  Campaign& campaign = books_.CampaignOf(*lease);
  const Planner& planner = *books_.PartOf(*lease).planner;
  ASSIGN_OR_RETURN(const Findings findings,
                   ReadFindings(report, *lease, planner, campaign.sums[lease->part]));
  std::erase_if(worker->rates,
                [&](const auto& rate) { return !books_.live().contains(rate.first); });
  // Checks take time and gain no ground, which the rate, and so the ETA, reflects.
  worker->rates[campaign.id].Add(lease->is_check() ? 0 : WeighAll(planner, findings.done),
                                 report.seconds());
  worker->kernel = lease->run.kernel;
  worker->lane_use = report.lane_use();
  ++worker->reports;
  if (!findings.done.empty()) {
    worker->last_progress = worker->last_pulse = now_;
    worker->is_stalled = false;
  }
  lease->deadline = now_ + options_.lease_seconds;

  const Run run = {findings.count, id, lease->run.kernel, report.seconds()};
  if (!report.error().empty()) {
    // What a failing device counted is not worth the risk.
    Warn(absl::StrCat(NameOfWorker(id), " gave up: ", report.error()));
    Reclaim(*lease, true);
  } else if (!lease->is_check()) {
    const bool is_picked = !findings.done.empty() && PicksForCheck(campaign, id);
    books_.Settle(*lease,
                  {kNoResult, campaign.id, lease->part, lease->id, report.sequence(), findings.done,
                   run, is_picked ? v1::STANDING_CHECKING : v1::STANDING_UNCHECKED},
                  findings.returned);
  } else if (!findings.returned.empty()) {
    // A check is one worker's word, so it is not shared.
    Reclaim(*lease, false);
  } else if (const ResultRecord* checked = books_.SettleCheck(*lease, findings.done, run)) {
    RETURN_IF_ERROR(Judge(*checked));
  }
  ConcludeIfFinished(campaign);
  return response;
}

}  // namespace nqueens
