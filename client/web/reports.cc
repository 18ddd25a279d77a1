#include "client/web/reports.h"

#include "absl/strings/str_cat.h"
#include "kernels/base/clock.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"
#include "proto/convert.h"
#include "server/limits.h"

namespace nqueens {

std::map<int64_t, Report> Reports::Refresh(const CampaignClient& client,
                                           const std::vector<v1::Campaign>& campaigns,
                                           absl::Duration budget) {
  const absl::MutexLock lock(&mutex_);
  const absl::Time deadline = SteadyNow() + budget;
  // The newest go first, and each gets a turn before the time is up.
  for (auto campaign = campaigns.rbegin(); campaign != campaigns.rend() && SteadyNow() < deadline;
       ++campaign)
    ReadOn(client, *campaign, SteadyNow() + budget / 4).IgnoreError();
  return whole_;
}

absl::Status Reports::ReadOn(const CampaignClient& client, const v1::Campaign& campaign,
                             absl::Time deadline) {
  Scan& scan = scans_[campaign.id()];
  if (scan.planners.empty()) {
    const std::string standing = absl::StrCat(campaign.progress(), " ", campaign.count(), " ",
                                              campaign.checks().SerializeAsString());
    if (scan.standing == standing) return absl::OkStatus();
    scan = {standing};
    ASSIGN_OR_RETURN(const Problem problem, FromMessage(campaign.problem()));
    for (const Problem& part : PartsOf(problem)) {
      ASSIGN_OR_RETURN(scan.planners.emplace_back(), MakePlanner(part));
    }
  }
  int read = 0;
  const auto add = [&](const v1::Result& result) {
    const Planner& planner = *scan.planners.at(result.part());
    scan.report.Add(result,
                    WeighAll(planner, FromMessage(result.work(), planner).value_or(Spans())));
    scan.last_result = result.id();
    return ++read % kMaxPageSize != 0 || SteadyNow() < deadline ? absl::OkStatus()
                                                                : absl::CancelledError();
  };
  RETURN_IF_ERROR(client.VisitResults(campaign.id(), add, scan.last_result));
  whole_[campaign.id()] = std::move(scan.report);
  scan.planners.clear();
  return absl::OkStatus();
}

}  // namespace nqueens
