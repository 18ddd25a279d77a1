// The scheduler's side of the work service.
#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/status_macros.h"
#include "proto/convert.h"
#include "server/limits.h"
#include "server/scheduler.h"

namespace nqueens {
namespace {

// The kernel that a worker would use on a campaign; null if it cannot take that work now.
const std::string* KernelFor(const v1::LeaseRequest& request, const Campaign& campaign) {
  if (campaign.state != v1::CAMPAIGN_STATE_RUNNING) return nullptr;
  if (request.campaign_id() != 0 && request.campaign_id() != campaign.id) return nullptr;
  for (const v1::KernelOffer& kernel : request.kernels()) {
    if (kernel.method() == ToMessage(campaign.problem.method)) return &kernel.name();
  }
  return nullptr;
}

struct Pace {
  Seconds checkpoint;
  Weight batch;
};

// Short campaigns report often, for a lively progress bar; long ones seldom, for a small database.
// Batches shrink toward the end, so that all workers finish together.
Pace PaceFor(const Campaign& campaign, const AttachedWorker& worker) {
  constexpr Seconds kShortest = 0.5;
  const double measured = worker.RateOn(campaign.id);
  if (measured == 0) return {kShortest, kShortest * std::max(1.0, worker.last_request.cores())};
  const double fleet = std::max(measured, campaign.weight_per_second);
  const Seconds checkpoint = std::clamp(campaign.total / fleet / 200, kShortest, 30.0);
  const Seconds batch = std::clamp(campaign.remaining / fleet / 4, kShortest, 4 * checkpoint);
  return {checkpoint, batch * measured};
}

}  // namespace

Seconds Scheduler::HeartbeatSeconds() const { return std::min(1.0, options_.lease_seconds / 4); }

std::string Scheduler::NameOfWorker(WorkerId worker) const {
  const auto found = roster_.find(worker);
  if (found == roster_.end()) return absl::StrCat("worker ", worker);
  return absl::StrCat("worker ", found->second.identity.name());
}

absl::StatusOr<AttachedWorker*> Scheduler::Hear(const v1::WorkerIdentity& identity) {
  AdvanceClock();
  RETURN_IF_ERROR(Check(identity));
  if (!roster_.contains(identity.id())) {
    if (roster_.size() >= kMaxWorkers) {
      return absl::ResourceExhaustedError(
          absl::StrCat(kMaxWorkers, " workers are attached, which is the limit"));
    }
    roster_[identity.id()].identity = identity;
    books_.Journal(
        WorkerRecord{identity.id(), identity.name(), identity.device(), identity.build()});
    Inform(absl::StrCat(NameOfWorker(identity.id()), " attached: ", identity.device()));
  }
  AttachedWorker& worker = roster_[identity.id()];
  worker.last_heard = now_;
  return &worker;
}

// By priority; among equals, the one with the fewest leases.
Campaign* Scheduler::ChooseCampaign(const v1::LeaseRequest& request) {
  const auto rank = [](const Campaign& campaign) {
    return std::pair(campaign.priority, -std::ssize(campaign.leased));
  };
  Campaign* best = nullptr;
  for (const CampaignId id : books_.live()) {
    Campaign& campaign = books_.campaigns().at(id);
    if (campaign.pending.empty() || KernelFor(request, campaign) == nullptr) continue;
    if (!request.idle() && now_ < campaign.starved_until) continue;
    if (best == nullptr || rank(campaign) > rank(*best)) best = &campaign;
  }
  return best;
}

void Scheduler::AskBusiestToShare(const v1::LeaseRequest& request) {
  Batch* busiest = nullptr;
  Seconds longest = 0;
  for (const CampaignId id : books_.live()) {
    Campaign& campaign = books_.campaigns().at(id);
    if (KernelFor(request, campaign) == nullptr) continue;
    campaign.starved_until = now_ + 2 * HeartbeatSeconds();
    for (const BatchId token : campaign.leased) {
      Batch& lease = books_.BatchAt(token);
      if (lease.is_wanted || lease.worker == request.worker().id()) continue;
      const auto holder = roster_.find(lease.worker);
      const double rate = holder == roster_.end() ? 0 : holder->second.RateOn(id);
      const Seconds left = lease.weight / (rate > 0 ? rate : 1);
      if (left < longest) continue;
      longest = left;
      busiest = &lease;
    }
  }
  if (busiest != nullptr) busiest->is_wanted = true;
}

absl::StatusOr<v1::LeaseResponse> Scheduler::Lease(const v1::LeaseRequest& request) {
  RETURN_IF_ERROR(Check(request));
  ASSIGN_OR_RETURN(AttachedWorker* const worker, Hear(request.worker()));
  worker->last_request = request;
  v1::LeaseResponse response;
  response.set_heartbeat_seconds(HeartbeatSeconds());
  if (books_.LeasesOf(request.worker().id()).size() >= kMaxLeasesPerWorker) return response;
  Campaign* const campaign = ChooseCampaign(request);
  if (campaign == nullptr) {
    if (request.idle()) AskBusiestToShare(request);
    return response;
  }

  const Pace pace = PaceFor(*campaign, *worker);
  Batch& batch =
      books_.Lend(*campaign, pace.batch, request.worker().id(), *KernelFor(request, *campaign));
  batch.deadline = now_ + options_.lease_seconds;
  v1::Lease& lease = *response.mutable_lease();
  lease.set_token(batch.id);
  lease.set_campaign_id(campaign->id);
  *lease.mutable_problem() = ToMessage(campaign->problem);
  *lease.mutable_work() = ToMessage(batch.spans);
  lease.set_kernel(batch.kernel);
  lease.set_checkpoint_seconds(pace.checkpoint);
  return response;
}

absl::StatusOr<v1::HeartbeatResponse> Scheduler::Heartbeat(const v1::HeartbeatRequest& request) {
  if (static_cast<size_t>(request.tokens_size()) > 2 * kMaxLeasesPerWorker) {
    return absl::InvalidArgumentError("a heartbeat names more leases than a worker can hold");
  }
  ASSIGN_OR_RETURN(const AttachedWorker* worker, Hear(request.worker()));
  const Campaign* const most_urgent = ChooseCampaign(worker->last_request);
  v1::HeartbeatResponse response;
  for (const BatchId token : request.tokens()) {
    Batch* const lease = books_.FindLease(request.worker().id(), token);
    if (lease == nullptr) {
      response.add_lost(token);
      continue;
    }
    lease->deadline = now_ + options_.lease_seconds;
    const Campaign& campaign = books_.CampaignOf(*lease);
    if (campaign.state != v1::CAMPAIGN_STATE_RUNNING ||
        (most_urgent != nullptr && most_urgent->priority > campaign.priority)) {
      response.add_recalled(token);
    } else if (std::exchange(lease->is_wanted, false)) {
      response.add_wanted(token);
    }
  }
  return response;
}

absl::StatusOr<v1::ReportResponse> Scheduler::Report(const v1::ReportRequest& report) {
  RETURN_IF_ERROR(Check(report));
  ASSIGN_OR_RETURN(AttachedWorker* const worker, Hear(report.worker()));
  Batch* const lease = books_.FindLease(report.worker().id(), report.token());
  if (lease == nullptr) {
    return absl::FailedPreconditionError(absl::StrCat("lease ", report.token(), " is gone"));
  }
  v1::ReportResponse response;
  if (report.sequence() < 1 || report.sequence() > lease->reports + 1) {
    return absl::InvalidArgumentError(
        absl::StrCat("the lease's next report is number ", lease->reports + 1));
  }
  if (report.sequence() <= lease->reports) {
    response.set_repeated(true);
    return response;
  }

  Campaign& campaign = books_.CampaignOf(*lease);
  ASSIGN_OR_RETURN(Spans done, FromMessage(report.done(), *campaign.planner));
  ASSIGN_OR_RETURN(const Spans returned, FromMessage(report.returned(), *campaign.planner));
  if (!Contains(lease->spans, done) || !Contains(Subtract(lease->spans, done), returned)) {
    return absl::InvalidArgumentError("done and returned work must be separate parts of the lease");
  }
  const std::optional<Count> count = Count::Parse(report.count());
  if (!count || (campaign.count + *count).overflowed() || (done.empty() && *count != Count())) {
    return absl::InvalidArgumentError("the count cannot have come from that work");
  }

  if (!report.error().empty()) {
    Warn(absl::StrCat(NameOfWorker(lease->worker), " gave up: ", report.error()));
  }
  std::erase_if(worker->rates,
                [&](const auto& rate) { return !books_.live().contains(rate.first); });
  worker->rates[campaign.id].Add(WeighAll(*campaign.planner, done), report.seconds());
  worker->kernel = lease->kernel;
  ++worker->reports;
  lease->deadline = now_ + options_.lease_seconds;
  books_.Settle(*lease,
                {0, campaign.id, lease->id, report.sequence(), std::move(done), *count,
                 lease->worker, lease->kernel, report.seconds()},
                returned);
  if (campaign.state == v1::CAMPAIGN_STATE_DONE) {
    Inform(absl::StrCat("campaign ", campaign.id, " is done: ", campaign.count.ToString()));
  }
  return response;
}

absl::StatusOr<v1::LeaveResponse> Scheduler::Leave(const v1::LeaveRequest& request) {
  RETURN_IF_ERROR(Check(request.worker()));
  const WorkerId id = request.worker().id();
  while (!books_.LeasesOf(id).empty()) books_.Reclaim(books_.BatchAt(*books_.LeasesOf(id).begin()));
  if (roster_.contains(id)) Inform(absl::StrCat(NameOfWorker(id), " left"));
  roster_.erase(id);
  return v1::LeaveResponse();
}

}  // namespace nqueens
