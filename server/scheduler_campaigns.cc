// The scheduler's side of the campaign service.
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "kernels/status_macros.h"
#include "proto/convert.h"
#include "server/limits.h"
#include "server/scheduler.h"

namespace nqueens {
namespace {

v1::Campaign View(const Campaign& campaign) {
  v1::Campaign view;
  view.set_id(campaign.id);
  *view.mutable_problem() = ToMessage(campaign.problem);
  view.set_state(campaign.state);
  view.set_priority(campaign.priority);
  view.set_count(campaign.count.ToString());
  view.set_progress(campaign.progress);
  view.set_elapsed_seconds(campaign.elapsed_seconds);
  view.set_failure(campaign.failure);
  if (campaign.state != v1::CAMPAIGN_STATE_RUNNING) return view;
  view.set_workers(campaign.workers);
  if (campaign.weight_per_second > 0 && campaign.total > 0) {
    view.set_rate(campaign.weight_per_second / campaign.total);
    view.set_eta_seconds(std::max(0.0, campaign.remaining) / campaign.weight_per_second);
  }
  return view;
}

// Calls `add` for the entries of one page. A token is the id of the entry before its page.
template <typename Response, typename Request, typename Map, typename Add>
absl::StatusOr<Response> ListPage(const Request& request, const Map& entries, Add add) {
  int64_t after = 0;
  if (!request.page_token().empty() && !absl::SimpleAtoi(request.page_token(), &after)) {
    return absl::InvalidArgumentError("that page token did not come from a list");
  }
  if (request.page_size() < 0) return absl::InvalidArgumentError("the page size is negative");
  int room = request.page_size() == 0 ? kMaxPageSize : std::min(request.page_size(), kMaxPageSize);
  Response response;
  for (auto entry = entries.upper_bound(after); entry != entries.end(); ++entry) {
    if (room-- == 0) {
      response.set_next_page_token(absl::StrCat(std::prev(entry)->first));
      break;
    }
    add(entry->second, response);
  }
  return response;
}

}  // namespace

absl::StatusOr<v1::Campaign> Scheduler::Submit(const v1::SubmitCampaignRequest& request) {
  AdvanceClock();
  RETURN_IF_ERROR(CheckText("the request id", request.request_id(), kMaxNameBytes));
  CampaignRecord record;
  ASSIGN_OR_RETURN(record.problem, FromMessage(request.problem()));
  record.request_id = request.request_id();
  record.priority = request.priority();
  for (const auto& [id, earlier] : books_.campaigns()) {
    if (record.request_id.empty() || earlier.request_id != record.request_id) continue;
    if (earlier.problem == record.problem) return View(earlier);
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
  if (HasEnded(campaign.state)) {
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
  return ListPage<v1::ListCampaignsResponse>(
      request, books_.campaigns(), [](const Campaign& campaign, v1::ListCampaignsResponse& page) {
        *page.add_campaigns() = View(campaign);
      });
}

absl::StatusOr<v1::ListWorkersResponse> Scheduler::ListWorkers(
    const v1::ListWorkersRequest& request) {
  return ListPage<v1::ListWorkersResponse>(
      request, roster_, [&](const AttachedWorker& worker, v1::ListWorkersResponse& page) {
        v1::Worker& view = *page.add_workers();
        *view.mutable_identity() = worker.identity;
        view.set_kernel(worker.kernel);
        view.set_reports(worker.reports);
        view.set_silent_seconds(now_ - worker.last_heard);
        const std::set<BatchId>& leases = books_.LeasesOf(worker.identity.id());
        view.set_leases(static_cast<int>(leases.size()));
        if (leases.empty()) return;
        const Campaign& campaign = books_.CampaignOf(books_.BatchAt(*leases.begin()));
        view.set_campaign_id(campaign.id);
        if (campaign.total > 0) view.set_rate(worker.RateOn(campaign.id) / campaign.total);
      });
}

}  // namespace nqueens
