#include "server/scheduler/views.h"

#include "absl/strings/str_cat.h"
#include "kernels/answer.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"
#include "server/limits.h"

namespace nqueens {
namespace {

// All that may be published.
v1::WorkerIdentity PublicIdentityOf(const WorkerRecord& worker) {
  v1::WorkerIdentity identity;
  identity.set_id(worker.id);
  identity.set_name(worker.public_name);
  identity.set_machine(worker.machine);
  identity.set_device(worker.device);
  identity.set_build(worker.build);
  identity.set_model(worker.model);
  identity.set_threads(worker.threads);
  return identity;
}

// Checks take time, and gain no ground.
double ProgressRate(const Campaign& campaign, double weight_per_second) {
  return weight_per_second / campaign.total / (1 + campaign.verify_percent / 100);
}

v1::Checks ChecksOf(const Campaign& campaign) {
  v1::Checks checks;
  checks.set_percent(campaign.verify_percent);
  checks.set_confirmed(campaign.confirmed);
  checks.set_open(std::ssize(campaign.open_results));
  checks.set_disputed(std::ranges::count_if(campaign.open_results, [](const auto& open) {
    const ResultRecord& result = open.second;
    return std::ranges::any_of(result.checks,
                               [&](const Run& run) { return run.count != result.run.count; });
  }));
  checks.set_disagreements(campaign.disagreements);
  checks.set_taken_back(campaign.taken_back);
  return checks;
}

}  // namespace

v1::Campaign Views::Of(const Campaign& campaign) const {
  v1::Campaign view;
  view.set_id(campaign.id);
  view.set_uid(campaign.uid);
  *view.mutable_problem() = ToMessage(campaign.problem);
  view.set_state(campaign.state);
  view.set_priority(campaign.priority);
  Answer answer = {SolutionsIn(campaign.problem, campaign.sums)};
  if (campaign.state == v1::CAMPAIGN_STATE_DONE) {
    answer = Conclude(campaign.problem, campaign.sums, Published::kMayDiffer).value_or(answer);
    if (const absl::Status strict = Conclude(campaign.problem, campaign.sums).status();
        !strict.ok()) {
      view.set_note(absl::StrCat(
          strict.message(),
          ", though every result was counted twice: THE PUBLISHED VALUE MAY BE WRONG"));
    }
  }
  view.set_count(answer.count.ToString());
  for (const Count count : answer.by_column) view.add_by_column(count.ToString());
  for (const Count count : answer.by_square) view.add_by_square(count.ToString());
  view.set_progress(campaign.progress);
  view.set_elapsed_seconds(campaign.elapsed_seconds);
  view.set_failure(campaign.failure);
  *view.mutable_checks() = ChecksOf(campaign);
  view.set_repairing(campaign.repair != Repair::kNone);
  view.set_stuck(static_cast<int>(campaign.stuck.size()));
  if (campaign.state != v1::CAMPAIGN_STATE_RUNNING) return view;
  const Rates::CampaignRate rate = rates_.Of(campaign.id);
  view.set_workers(rate.workers);
  for (const CampaignId id : work_.live()) {
    if (!campaign.leased.empty() || view.waits_for() != 0) break;
    const Campaign& other = work_.campaigns().at(id);
    if (other.state == v1::CAMPAIGN_STATE_RUNNING && other.priority > campaign.priority &&
        other.HasWork())
      view.set_waits_for(id);
  }
  const std::optional<Rates::TimeLeft> left = rates_.TimeLeftOf(campaign);
  if (left && campaign.total > 0 && !view.repairing()) {
    view.set_rate(ProgressRate(campaign, rate.weight_per_second));
    view.set_eta_seconds(left->likely);
    view.set_eta_low_seconds(left->low);
    view.set_eta_high_seconds(left->high);
  }
  return view;
}

v1::Worker Views::Of(const WorkerRecord& record) const {
  v1::Worker view;
  v1::WorkerIdentity& identity = *view.mutable_identity() = PublicIdentityOf(record);
  identity.set_name(record.name);
  identity.set_public_name(record.public_name);
  identity.set_host(record.host);
  view.set_quarantine(record.quarantine);
  view.set_confirmed(record.confirmed);
  if (!fleet_.attached().contains(record.id)) return view;
  const AttachedWorker& worker = fleet_.At(record.id);
  view.set_attached(true);
  view.set_stalled(worker.is_stalled);
  view.set_unsuited(worker.unsuited);
  view.set_kernel(worker.kernel);
  view.set_reports(worker.reports);
  view.set_lane_use(worker.lane_use);
  view.set_silent_seconds(time_.now() - worker.last_heard);
  const std::set<BatchId>& leases = work_.LeasesOf(record.id);
  view.set_leases(static_cast<int>(leases.size()));
  if (leases.empty()) return view;
  const Campaign& campaign = work_.CampaignOf(work_.BatchAt(*leases.begin()));
  view.set_campaign_id(campaign.id);
  if (campaign.total > 0)
    view.set_rate(ProgressRate(campaign, rates_.Measured(record.id, campaign.id)));
  return view;
}

v1::Result Views::Of(const ResultRecord& result) const {
  const auto show = [&](const Run& run, v1::Run& shown) {
    shown.set_count(run.count.ToString());
    *shown.mutable_worker() = PublicIdentityOf(work_.workers()[run.worker]);
    shown.set_kernel(run.kernel);
    shown.set_seconds(run.seconds);
    shown.set_ended_at(DateText(run.ended_at));
    shown.set_cpu_seconds(run.cpu_seconds);
    shown.set_card_seconds(run.card_seconds);
  };
  v1::Result view;
  view.set_id(result.id);
  view.set_part(result.part);
  *view.mutable_work() = ToMessage(result.spans);
  show(result.run, *view.mutable_run());
  if (!result.subtotals.empty()) *view.mutable_subtotals() = ToMessage(result.subtotals);
  view.set_standing(result.standing);
  if (result.shard.shards() > 0) *view.mutable_shard() = result.shard;
  for (const Run& check : result.checks) show(check, *view.add_checks());
  return view;
}

absl::StatusOr<v1::ListCampaignsResponse> Views::ListCampaigns(
    const v1::ListCampaignsRequest& request) const {
  ASSIGN_OR_RETURN(const Page page, ReadPage(request.page_size(), request.page_token()));
  v1::ListCampaignsResponse response;
  for (auto next = work_.campaigns().upper_bound(page.after); next != work_.campaigns().end();
       ++next) {
    if (response.campaigns_size() == page.size) {
      response.set_next_page_token(absl::StrCat(std::prev(next)->first));
      break;
    }
    *response.add_campaigns() = Of(next->second);
  }
  return response;
}

absl::StatusOr<v1::ListWorkersResponse> Views::ListWorkers(
    const v1::ListWorkersRequest& request) const {
  ASSIGN_OR_RETURN(const Page page, ReadPage(request.page_size(), request.page_token()));
  std::set<WorkerId> ids(fleet_.quarantined().upper_bound(page.after), fleet_.quarantined().end());
  auto next = fleet_.attached().upper_bound(page.after);
  for (int taken = 0; next != fleet_.attached().end() && taken <= page.size; ++next, ++taken) {
    ids.insert(next->first);
  }
  v1::ListWorkersResponse response;
  for (const WorkerId id : ids) {
    if (response.workers_size() == page.size) {
      response.set_next_page_token(absl::StrCat(response.workers().rbegin()->identity().id()));
      break;
    }
    *response.add_workers() = Of(work_.workers()[id]);
  }
  return response;
}

}  // namespace nqueens
