// The scheduler's side of the campaign service.
#include "absl/strings/str_cat.h"
#include "kernels/answer.h"
#include "kernels/status_macros.h"
#include "proto/convert.h"
#include "server/limits.h"
#include "server/scheduler.h"

namespace nqueens {
namespace {

constexpr double kDefaultVerifyPercent = 2;

v1::WorkerIdentity IdentityOf(const WorkerRecord& worker) {
  v1::WorkerIdentity identity;
  identity.set_id(worker.id);
  identity.set_name(worker.name);
  identity.set_device(worker.device);
  identity.set_build(worker.build);
  return identity;
}

v1::Checks ChecksOf(const Campaign& campaign) {
  v1::Checks checks;
  checks.set_percent(campaign.verify_percent);
  checks.set_confirmed(campaign.confirmed);
  checks.set_open(std::ssize(campaign.open_results));
  checks.set_disputed(std::ranges::count_if(
      campaign.open_results, [](const auto& open) { return !open.second.checks.empty(); }));
  checks.set_disagreements(campaign.disagreements);
  checks.set_taken_back(campaign.taken_back);
  return checks;
}

}  // namespace

v1::Campaign Scheduler::View(const Campaign& campaign) const {
  v1::Campaign view;
  view.set_id(campaign.id);
  *view.mutable_problem() = ToMessage(campaign.problem);
  view.set_state(campaign.state);
  view.set_priority(campaign.priority);
  Answer answer = {SolutionsIn(campaign.problem, campaign.sums)};
  if (campaign.state == v1::CAMPAIGN_STATE_DONE) {
    answer = Conclude(campaign.problem, campaign.sums).value_or(answer);
  }
  view.set_count(answer.count.ToString());
  for (const Count count : answer.by_column) view.add_by_column(count.ToString());
  view.set_progress(campaign.progress);
  view.set_elapsed_seconds(campaign.elapsed_seconds);
  view.set_failure(campaign.failure);
  *view.mutable_checks() = ChecksOf(campaign);
  view.set_stuck(static_cast<int>(campaign.stuck.size()));
  if (campaign.state != v1::CAMPAIGN_STATE_RUNNING) return view;
  view.set_workers(campaign.workers);
  if (campaign.weight_per_second > 0 && campaign.total > 0) {
    view.set_rate(campaign.weight_per_second / campaign.total);
    view.set_eta_seconds(std::max(0.0, campaign.remaining) / campaign.weight_per_second);
  }
  return view;
}

v1::Worker Scheduler::View(const WorkerRecord& record) {
  v1::Worker view;
  *view.mutable_identity() = IdentityOf(record);
  view.set_quarantine(record.quarantine);
  view.set_confirmed(record.confirmed);
  if (!roster_.contains(record.id)) return view;
  const AttachedWorker& worker = roster_.at(record.id);
  view.set_attached(true);
  view.set_kernel(worker.kernel);
  view.set_reports(worker.reports);
  view.set_lane_use(worker.lane_use);
  view.set_silent_seconds(now_ - worker.last_heard);
  const std::set<BatchId>& leases = books_.LeasesOf(record.id);
  view.set_leases(static_cast<int>(leases.size()));
  if (leases.empty()) return view;
  const Campaign& campaign = books_.CampaignOf(books_.BatchAt(*leases.begin()));
  view.set_campaign_id(campaign.id);
  if (campaign.total > 0) view.set_rate(worker.RateOn(campaign.id) / campaign.total);
  return view;
}

v1::Result Scheduler::View(const ResultRecord& result) {
  const auto show = [&](const Run& run, v1::Run& shown) {
    shown.set_count(run.count.ToString());
    *shown.mutable_worker() = IdentityOf(books_.workers()[run.worker]);
    shown.set_kernel(run.kernel);
    shown.set_seconds(run.seconds);
  };
  v1::Result view;
  view.set_id(result.id);
  view.set_part(result.part);
  *view.mutable_work() = ToMessage(result.spans);
  show(result.run, *view.mutable_run());
  view.set_standing(result.standing);
  for (const Run& check : result.checks) show(check, *view.add_checks());
  return view;
}

void Scheduler::ConcludeIfFinished(Campaign& campaign) {
  if (HasEnded(campaign.state) || campaign.HasWork() || !doubted_.empty()) return;
  const absl::StatusOr<Answer> answer =
      campaign.stuck.empty()
          ? Conclude(campaign.problem, campaign.sums)
          : absl::AbortedError(absl::StrCat(
                campaign.stuck.size(), " batches made every worker that took them fail; see the ",
                "workers' logs, then `nqueens resume ", campaign.id, "`"));
  books_.SetState(campaign, answer.ok() ? v1::CAMPAIGN_STATE_DONE : v1::CAMPAIGN_STATE_FAILED,
                  std::string(answer.status().message()));
  if (answer.ok()) {
    Inform(absl::StrCat("campaign ", campaign.id, " is done: ", answer->count.ToString()));
  } else {
    Warn(absl::StrCat("campaign ", campaign.id, " FAILED: ", campaign.failure));
  }
}

absl::StatusOr<v1::Campaign> Scheduler::Submit(const v1::SubmitCampaignRequest& request) {
  AdvanceClock();
  RETURN_IF_ERROR(CheckText("the request id", request.request_id(), kMaxNameBytes));
  CampaignRecord record;
  ASSIGN_OR_RETURN(record.problem, FromSubmission(request.problem()));
  record.request_id = request.request_id();
  record.priority = request.priority();
  record.verify_percent =
      request.has_verify_percent() ? request.verify_percent() : kDefaultVerifyPercent;
  RETURN_IF_ERROR(CheckRange("the percentage to verify", record.verify_percent, 100));
  for (const auto& [id, earlier] : books_.campaigns()) {
    if (record.request_id.empty() || earlier.request_id != record.request_id) continue;
    if (AskTheSame(earlier.problem, record.problem)) return View(earlier);
    return absl::AlreadyExistsError(absl::StrCat("campaign ", id, " has that request id"));
  }
  if (books_.live().size() >= kMaxLiveCampaigns) {
    return absl::FailedPreconditionError(absl::StrCat(
        kMaxLiveCampaigns, " campaigns are unfinished, which is the limit; cancel some"));
  }
  ASSIGN_OR_RETURN(const Campaign* campaign, books_.Open(std::move(record)));
  Inform(absl::StrCat("campaign ", campaign->id, " submitted: ", Describe(campaign->problem)));
  return View(*campaign);
}

absl::StatusOr<v1::Campaign> Scheduler::ChangeState(CampaignId id, v1::CampaignState state) {
  AdvanceClock();
  RETURN_IF_ERROR(Get(id).status());
  Campaign& campaign = books_.campaigns().at(id);
  if (campaign.state == state) return View(campaign);
  if (!books_.live().contains(id)) {
    return absl::FailedPreconditionError(
        absl::StrCat("campaign ", id, " has ended (", NameOf(campaign.state), ")"));
  }
  books_.SetState(campaign, state);
  Inform(absl::StrCat("campaign ", id, " is ", NameOf(state)));
  return View(campaign);
}

absl::StatusOr<v1::Campaign> Scheduler::Get(CampaignId id) const {
  const auto found = books_.campaigns().find(id);
  if (found == books_.campaigns().end()) {
    return absl::NotFoundError(
        absl::StrCat("there is no campaign ", id, "; `nqueens status` lists them"));
  }
  return View(found->second);
}

absl::StatusOr<v1::ListCampaignsResponse> Scheduler::ListCampaigns(
    const v1::ListCampaignsRequest& request) const {
  ASSIGN_OR_RETURN(const Page page, ReadPage(request.page_size(), request.page_token()));
  v1::ListCampaignsResponse response;
  for (auto next = books_.campaigns().upper_bound(page.after); next != books_.campaigns().end();
       ++next) {
    if (response.campaigns_size() == page.size) {
      response.set_next_page_token(absl::StrCat(std::prev(next)->first));
      break;
    }
    *response.add_campaigns() = View(next->second);
  }
  return response;
}

absl::StatusOr<v1::ListWorkersResponse> Scheduler::ListWorkers(
    const v1::ListWorkersRequest& request) {
  ASSIGN_OR_RETURN(const Page page, ReadPage(request.page_size(), request.page_token()));
  std::set<WorkerId> ids(quarantined_.upper_bound(page.after), quarantined_.end());
  auto next = roster_.upper_bound(page.after);
  for (int taken = 0; next != roster_.end() && taken <= page.size; ++next, ++taken) {
    ids.insert(next->first);
  }
  v1::ListWorkersResponse response;
  for (const WorkerId id : ids) {
    if (response.workers_size() == page.size) {
      response.set_next_page_token(absl::StrCat(response.workers().rbegin()->identity().id()));
      break;
    }
    *response.add_workers() = View(books_.workers()[id]);
  }
  return response;
}

}  // namespace nqueens
