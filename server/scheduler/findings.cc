#include "server/scheduler/findings.h"

#include "kernels/base/status_macros.h"
#include "proto/convert.h"
#include "server/limits.h"

namespace nqueens {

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
  absl::StatusOr<Subtotals> subtotals = FromMessage(report.subtotals(), *count);
  if (!subtotals.ok()) return absl::InvalidArgumentError(subtotals.status().message());
  findings.subtotals = *std::move(subtotals);
  return findings;
}

}  // namespace nqueens
