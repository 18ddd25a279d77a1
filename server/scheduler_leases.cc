// Who is given which work, and for how long.
#include <algorithm>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "kernels/status_macros.h"
#include "proto/convert.h"
#include "server/limits.h"
#include "server/scheduler.h"

namespace nqueens {
namespace {

struct Pace {
  Seconds checkpoint;
  Weight batch;
};

// Short campaigns report often, for a lively progress bar; long ones seldom, for a small database.
// Batches shrink toward the end, so that all workers finish together.
Pace PaceFor(const Campaign& campaign, const AttachedWorker& worker) {
  constexpr Seconds kShortest = 0.5;
  const double measured = worker.RateOn(campaign.id);
  if (measured == 0) return {kShortest, kShortest * worker.SpeedOn(campaign.id)};
  const double fleet = std::max(measured, campaign.weight_per_second);
  const Seconds checkpoint = std::clamp(campaign.total / fleet / 200, kShortest, 30.0);
  const Seconds batch = std::clamp(campaign.remaining / fleet / 4, kShortest, 4 * checkpoint);
  return {checkpoint, batch * measured};
}

}  // namespace

Seconds Scheduler::HeartbeatSeconds() const { return std::min(1.0, options_.lease_seconds / 4); }

std::string Scheduler::NameOfWorker(WorkerId worker) {
  return absl::StrCat("worker ", books_.workers()[worker].name);
}

absl::StatusOr<AttachedWorker*> Scheduler::Hear(const v1::WorkerIdentity& identity) {
  AdvanceClock();
  RETURN_IF_ERROR(Check(identity));
  const WorkerId id = identity.id();
  if (!roster_.contains(id) && roster_.size() >= kMaxWorkers) {
    return absl::ResourceExhaustedError(
        absl::StrCat(kMaxWorkers, " workers are attached, which is the limit"));
  }
  if (!books_.workers().contains(id)) {
    WorkerRecord& record = books_.workers()[id];
    record = {id, identity.name(), identity.device(), identity.build()};
    // A service manager would restart a faulty worker under the same name.
    for (const WorkerId other : quarantined_) {
      const WorkerRecord& namesake = books_.workers()[other];
      if (namesake.name == record.name && namesake.device == record.device) {
        record.quarantine = namesake.quarantine;
      }
    }
    if (!record.quarantine.empty()) quarantined_.insert(id);
    books_.Journal(record);
  }
  const auto [entry, is_new] = roster_.try_emplace(id);
  AttachedWorker& worker = entry->second;
  worker.last_heard = now_;
  if (is_new) {
    worker.last_pulse = worker.last_progress = now_;
    Inform(absl::StrCat(NameOfWorker(id), " attached: ", identity.device()));
  }
  return &worker;
}

// Checks go first, so that a faulty worker is caught early.
Scheduler::Choice Scheduler::ChooseWithin(Campaign& campaign, WorkerId id) {
  if (Choice check = ChooseCheck(campaign, id); check.campaign != nullptr) return check;
  const AttachedWorker& worker = roster_.at(id);
  if (!worker.last_request.idle() && now_ < campaign.starved_until) return {};
  for (int part = 0; part < std::ssize(campaign.parts); ++part) {
    if (campaign.parts[part].pending.empty()) continue;
    const std::vector<std::string> kernels = worker.KernelsFor(campaign, campaign.parts[part]);
    if (!kernels.empty()) return {&campaign, part, 0, kernels.front()};
  }
  return {};
}

// By priority; among equals, the one with the fewest leases.
Scheduler::Choice Scheduler::Choose(WorkerId worker) {
  const auto rank = [](const Campaign& campaign) {
    return std::pair(campaign.priority, -std::ssize(campaign.leased));
  };
  Choice best;
  for (const CampaignId id : books_.live()) {
    Campaign& campaign = books_.campaigns().at(id);
    if (campaign.state != v1::CAMPAIGN_STATE_RUNNING) continue;
    if (best.campaign != nullptr && rank(campaign) <= rank(*best.campaign)) continue;
    if (Choice choice = ChooseWithin(campaign, worker); choice.campaign != nullptr) best = choice;
  }
  return best;
}

// Whether an idle worker would redo all of a lease long before its holder could finish, or even
// share it. A holder that has no rate yet is judged by its silence.
bool Scheduler::Outruns(WorkerId idler, const Batch& lease) {
  constexpr double kFarFaster = 8;
  constexpr Seconds kMoment = 0.5;
  const Campaign& campaign = books_.CampaignOf(lease);
  const auto holder = roster_.find(lease.run.worker);
  const double own = roster_.at(idler).RateOn(campaign.id);
  if (holder == roster_.end() || holder->first == idler || own == 0) return false;
  const std::vector<std::string> kernels =
      roster_.at(idler).KernelsFor(campaign, campaign.parts[lease.part]);
  if (kernels.empty()) return false;
  // A dispute needs its witnesses, and a check by the same worker needs another kernel.
  if (lease.is_check()) {
    const ResultRecord& result = campaign.open_results.at(lease.checked);
    if (!result.checks.empty() || (result.run.worker == idler && kernels.size() == 1)) return false;
  }
  const double theirs = holder->second.RateOn(campaign.id);
  const Seconds silence = now_ - holder->second.last_progress;
  if (theirs > 0) return kFarFaster * theirs < own && silence > kMoment;
  return holder->second.outrun_in == campaign.id || silence > 2 * kMoment + lease.weight / own;
}

bool Scheduler::TakeFromOutrun(WorkerId idler) {
  for (const CampaignId id : books_.live()) {
    const Campaign& campaign = books_.campaigns().at(id);
    if (campaign.state != v1::CAMPAIGN_STATE_RUNNING) continue;
    for (const BatchId token : campaign.leased) {
      Batch& lease = books_.BatchAt(token);
      if (!Outruns(idler, lease)) continue;
      roster_.at(lease.run.worker).outrun_in = id;
      Reclaim(lease, false);
      return true;
    }
  }
  return false;
}

void Scheduler::AskBusiestToShare(WorkerId idler) {
  Batch* busiest = nullptr;
  Seconds longest = 0;
  for (const CampaignId id : books_.live()) {
    Campaign& campaign = books_.campaigns().at(id);
    if (campaign.state != v1::CAMPAIGN_STATE_RUNNING ||
        roster_.at(idler).KernelsFor(campaign, campaign.parts.front()).empty()) {
      continue;
    }
    campaign.starved_until = now_ + 2 * HeartbeatSeconds();
    for (const BatchId token : campaign.leased) {
      Batch& lease = books_.BatchAt(token);
      if (lease.is_wanted || lease.is_check() || lease.run.worker == idler) continue;
      const auto holder = roster_.find(lease.run.worker);
      const Seconds left =
          lease.weight / (holder == roster_.end() ? 1 : holder->second.SpeedOn(id));
      if (left < longest) continue;
      longest = left;
      busiest = &lease;
    }
  }
  if (busiest != nullptr) busiest->is_wanted = true;
}

// A quarantine's reason is the only text that workers of earlier releases show.
void Scheduler::ExplainIdleness(WorkerId idler, v1::LeaseResponse& response) {
  AttachedWorker& worker = roster_.at(idler);
  for (const CampaignId id : books_.live()) {
    const Campaign& campaign = books_.campaigns().at(id);
    if (campaign.state != v1::CAMPAIGN_STATE_RUNNING || !worker.LacksCutOf(campaign)) continue;
    const std::string reason =
        absl::StrCat("it cannot count the ", std::string(NameOf(campaign.problem.cut)),
                     " cut of campaign ", id, "; upgrade it, or submit with another --cut");
    if (worker.last_request.shows_unsuited()) {
      response.set_unsuited(reason);
    } else {
      response.set_quarantine("not for any fault, but " + reason);
    }
    if (!std::exchange(worker.was_told_unsuited, true)) {
      Warn(absl::StrCat(NameOfWorker(idler), " is idle: ", reason));
    }
    return;
  }
  worker.was_told_unsuited = false;
}

absl::StatusOr<v1::LeaseResponse> Scheduler::Lease(const v1::LeaseRequest& request) {
  RETURN_IF_ERROR(Check(request));
  ASSIGN_OR_RETURN(AttachedWorker* const worker, Hear(request.worker()));
  const WorkerId id = request.worker().id();
  worker->last_request = request;
  worker->is_stalled &= !request.idle();
  v1::LeaseResponse response;
  response.set_heartbeat_seconds(HeartbeatSeconds());
  response.set_quarantine(books_.workers()[id].quarantine);
  if (IsQuarantined(id) || worker->is_stalled ||
      books_.LeasesOf(id).size() >= kMaxLeasesPerWorker) {
    return response;
  }
  Choice choice = Choose(id);
  if (choice.campaign == nullptr && request.idle() && TakeFromOutrun(id)) choice = Choose(id);
  if (choice.campaign == nullptr) {
    if (request.idle()) {
      AskBusiestToShare(id);
      ExplainIdleness(id, response);
    }
    return response;
  }

  if (books_.LeasesOf(id).empty()) worker->last_pulse = worker->last_progress = now_;
  const Pace pace = PaceFor(*choice.campaign, *worker);
  const Run run = {Count(), id, choice.kernel};
  Batch& batch = choice.check != 0 ? books_.LendCheck(choice.check, run)
                                   : books_.Lend(*choice.campaign, choice.part, pace.batch, run);
  batch.deadline = now_ + options_.lease_seconds;
  v1::Lease& lease = *response.mutable_lease();
  lease.set_token(batch.id);
  lease.set_campaign_id(batch.campaign);
  *lease.mutable_problem() = ToMessage(books_.PartOf(batch).problem);
  *lease.mutable_work() = ToMessage(batch.spans);
  lease.set_kernel(choice.kernel);
  lease.set_checkpoint_seconds(pace.checkpoint);
  return response;
}

absl::StatusOr<v1::HeartbeatResponse> Scheduler::Heartbeat(const v1::HeartbeatRequest& request) {
  if (static_cast<size_t>(request.tokens_size()) > 2 * kMaxLeasesPerWorker) {
    return absl::InvalidArgumentError("a heartbeat names more leases than a worker can hold");
  }
  ASSIGN_OR_RETURN(AttachedWorker* const worker, Hear(request.worker()));
  if (request.pulse()) worker->last_pulse = now_;
  worker->is_stalled &= !request.pulse();
  const Campaign* const most_urgent =
      books_.live().size() > 1 ? Choose(request.worker().id()).campaign : nullptr;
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

void Scheduler::Reclaim(Batch& lease, bool has_failed) {
  if (has_failed && lease.failures + 1 >= kMaxFailures) {
    Warn(absl::StrCat("campaign ", lease.campaign, " sets aside the work from ",
                      absl::BytesToHexString(lease.spans.front().begin), " of part ", lease.part,
                      ": ", kMaxFailures, " workers in a row failed on it"));
  }
  books_.Reclaim(lease, has_failed);
}

void Scheduler::ReclaimAll(WorkerId worker) {
  for (const BatchId token : std::set(books_.LeasesOf(worker))) {
    Reclaim(books_.BatchAt(token), false);
  }
}

absl::StatusOr<v1::LeaveResponse> Scheduler::Leave(const v1::LeaveRequest& request) {
  RETURN_IF_ERROR(Check(request.worker()));
  const WorkerId id = request.worker().id();
  ReclaimAll(id);
  if (roster_.erase(id) != 0) Inform(absl::StrCat(NameOfWorker(id), " left"));
  return v1::LeaveResponse();
}

}  // namespace nqueens
