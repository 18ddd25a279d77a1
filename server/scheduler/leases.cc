#include "server/scheduler/leases.h"

#include <algorithm>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "proto/convert.h"
#include "server/limits.h"

namespace nqueens {
namespace {

// Workers need a moment to reconnect, however short their leases are.
constexpr Seconds kRestartGrace = 5;
// Kernels show life every second, and finish a step in minutes at the very most.
constexpr Seconds kLeastTimeWithoutPulse = 3;
constexpr Seconds kLeastTimeWithoutProgress = 3600;

}  // namespace

Leases::Leases(WorkTable& work, Fleet& fleet, const Rates& rates, Checks& checks,
               const Timekeeper& time, Notices& notices)
    : work_(work), fleet_(fleet), rates_(rates), checks_(checks), time_(time), notices_(notices) {
  for (const CampaignId id : work_.live()) {
    for (const BatchId token : work_.campaigns().at(id).leased) {
      terms_[token].deadline = time_.now() + time_.lease_seconds() + kRestartGrace;
    }
  }
}

// Checks go first, so that a faulty worker is caught early.
Choice Leases::ChooseWithin(Campaign& campaign, WorkerId id) {
  if (Choice check = checks_.Choose(campaign, id); check.campaign != nullptr) return check;
  const AttachedWorker& worker = fleet_.At(id);
  if (worker.last_request.referee()) return {};
  if (!worker.last_request.idle() && time_.now() < starved_until_[campaign.id]) return {};
  for (int part = 0; part < std::ssize(campaign.parts); ++part) {
    if (campaign.parts[part].pending.empty()) continue;
    const std::vector<std::string> kernels = worker.KernelsFor(campaign, campaign.parts[part]);
    if (!kernels.empty()) return {&campaign, part, 0, kernels.front()};
  }
  return {};
}

// By priority; among equals, the one with the fewest leases.
Choice Leases::Choose(WorkerId worker) {
  const auto rank = [](const Campaign& campaign) {
    return std::pair(campaign.priority, -std::ssize(campaign.leased));
  };
  Choice best;
  for (const CampaignId id : work_.live()) {
    Campaign& campaign = work_.campaigns().at(id);
    if (campaign.state != v1::CAMPAIGN_STATE_RUNNING) continue;
    if (best.campaign != nullptr && rank(campaign) <= rank(*best.campaign)) continue;
    if (Choice choice = ChooseWithin(campaign, worker); choice.campaign != nullptr) best = choice;
  }
  return best;
}

// Whether an idle worker would redo all of a lease long before its holder could finish, or even
// share it. A holder that has no rate yet is judged by its silence.
bool Leases::Outruns(WorkerId idler, const Batch& lease) {
  constexpr Seconds kMoment = 0.5;
  const Campaign& campaign = work_.CampaignOf(lease);
  const AttachedWorker* const holder = fleet_.Find(lease.run.worker);
  const double own = rates_.Measured(idler, campaign.id);
  if (holder == nullptr || lease.run.worker == idler || own == 0) return false;
  const std::vector<std::string> kernels =
      fleet_.At(idler).KernelsFor(campaign, campaign.parts[lease.part]);
  if (kernels.empty()) return false;
  // A dispute needs its witnesses, and a check by the same worker needs another kernel.
  if (lease.is_check()) {
    const ResultRecord& result = campaign.open_results.at(lease.checked);
    if (!result.checks.empty() || (result.run.worker == idler && kernels.size() == 1)) return false;
  }
  const Seconds silence = time_.now() - holder->last_progress;
  if (rates_.Measured(lease.run.worker, campaign.id) > 0)
    return rates_.IsFarFaster(idler, lease.run.worker, campaign.id) && silence > kMoment;
  return holder->outrun_in == campaign.id || silence > 2 * kMoment + lease.weight / own;
}

bool Leases::TakeFromOutrun(WorkerId idler) {
  for (const CampaignId id : work_.live()) {
    const Campaign& campaign = work_.campaigns().at(id);
    if (campaign.state != v1::CAMPAIGN_STATE_RUNNING) continue;
    for (const BatchId token : campaign.leased) {
      Batch& lease = work_.BatchAt(token);
      if (!Outruns(idler, lease)) continue;
      fleet_.At(lease.run.worker).outrun_in = id;
      work_.Reclaim(lease);
      return true;
    }
  }
  return false;
}

void Leases::AskBusiestToShare(WorkerId idler) {
  Batch* busiest = nullptr;
  Seconds longest = 0;
  for (const CampaignId id : work_.live()) {
    Campaign& campaign = work_.campaigns().at(id);
    if (campaign.state != v1::CAMPAIGN_STATE_RUNNING ||
        fleet_.At(idler).KernelsFor(campaign, campaign.parts.front()).empty()) {
      continue;
    }
    starved_until_[campaign.id] = time_.now() + 2 * time_.heartbeat_seconds();
    for (const BatchId token : campaign.leased) {
      Batch& lease = work_.BatchAt(token);
      if (terms_[token].is_wanted || lease.is_check() || lease.run.worker == idler) continue;
      const Seconds left = lease.weight / rates_.Speed(lease.run.worker, id);
      if (left < longest) continue;
      longest = left;
      busiest = &lease;
    }
  }
  if (busiest != nullptr) terms_[busiest->id].is_wanted = true;
}

void Leases::ExplainIdleness(WorkerId idler, v1::LeaseResponse& response) {
  AttachedWorker& worker = fleet_.At(idler);
  std::string reason;
  for (const CampaignId id : work_.live()) {
    const Campaign& campaign = work_.campaigns().at(id);
    if (campaign.state == v1::CAMPAIGN_STATE_RUNNING && reason.empty())
      reason = worker.WhyUnsuitedTo(campaign);
  }
  if (!reason.empty() && reason != worker.unsuited)
    notices_.Warn(absl::StrCat(fleet_.NameOf(idler), " is idle: ", reason));
  response.set_unsuited(worker.unsuited = reason);
}

v1::LeaseResponse Leases::Lease(const v1::LeaseRequest& request) {
  AttachedWorker& worker = fleet_.At(request.worker().id());
  const WorkerId id = request.worker().id();
  worker.last_request = request;
  worker.device.kernels.clear();
  for (const v1::KernelOffer& offer : request.kernels())
    worker.device.kernels.push_back(FromMessage(offer));
  worker.is_stalled &= !request.idle();
  v1::LeaseResponse response;
  response.set_heartbeat_seconds(time_.heartbeat_seconds());
  response.set_quarantine(work_.workers()[id].quarantine);
  if (fleet_.IsQuarantined(id) || worker.is_stalled ||
      work_.LeasesOf(id).size() >= kMaxLeasesPerWorker) {
    return response;
  }
  Choice choice = Choose(id);
  const bool is_idle = request.idle() && !request.referee();
  if (choice.campaign == nullptr && is_idle && TakeFromOutrun(id)) choice = Choose(id);
  if (choice.campaign == nullptr) {
    if (is_idle) {
      AskBusiestToShare(id);
      ExplainIdleness(id, response);
    }
    return response;
  }

  worker.unsuited.clear();
  if (work_.LeasesOf(id).empty()) worker.last_pulse = worker.last_progress = time_.now();
  const Rates::Pace pace = rates_.PaceFor(*choice.campaign, id);
  const Run run = {Count(), id, choice.kernel};
  Batch& batch =
      choice.check != 0
          ? work_.LendCheck(choice.check, run)
          : checks_.Lend(choice, NowAndThenLight(choice.campaign->lent++, pace.batch), run);
  Renew(batch);
  if (batch.is_check()) checks_.NoteLent(batch);
  v1::Lease& lease = *response.mutable_lease();
  lease.set_token(batch.id);
  lease.set_campaign_id(batch.campaign);
  *lease.mutable_problem() = ToMessage(work_.PartOf(batch).problem);
  *lease.mutable_work() = ToMessage(batch.spans);
  lease.set_kernel(choice.kernel);
  lease.set_checkpoint_seconds(pace.checkpoint);
  return response;
}

v1::HeartbeatResponse Leases::Heartbeat(const v1::HeartbeatRequest& request) {
  AttachedWorker& worker = fleet_.At(request.worker().id());
  if (request.pulse()) worker.last_pulse = time_.now();
  worker.is_stalled &= !request.pulse();
  const Campaign* const most_urgent =
      work_.live().size() > 1 ? Choose(request.worker().id()).campaign : nullptr;
  v1::HeartbeatResponse response;
  for (const BatchId token : request.tokens()) {
    Batch* const lease = work_.FindLease(request.worker().id(), token);
    if (lease == nullptr) {
      response.add_lost(token);
      continue;
    }
    Renew(*lease);
    const Campaign& campaign = work_.CampaignOf(*lease);
    const bool is_needless = worker.last_request.referee() && lease->is_check() &&
                             !checks_.NeedsReferee(campaign.open_results.at(lease->checked));
    if (campaign.state != v1::CAMPAIGN_STATE_RUNNING || is_needless ||
        (most_urgent != nullptr && most_urgent->priority > campaign.priority)) {
      response.add_recalled(token);
    } else if (std::exchange(terms_[token].is_wanted, false)) {
      response.add_wanted(token);
    }
  }
  return response;
}

void Leases::Renew(const Batch& lease) {
  terms_[lease.id].deadline = time_.now() + time_.lease_seconds();
}

void Leases::Fail(Batch& lease) {
  if (lease.failures + 1 >= kMaxFailures) {
    notices_.Warn(absl::StrCat("campaign ", lease.campaign, " sets aside the work from ",
                               absl::BytesToHexString(lease.spans.front().begin), " of part ",
                               lease.part, ": ", kMaxFailures, " workers in a row failed on it"));
  }
  work_.Reclaim(lease, true);
}

void Leases::Expire() {
  std::map<WorkerId, std::vector<BatchId>> expired;
  std::map<BatchId, Term> current;
  for (const CampaignId id : work_.live()) {
    for (const BatchId token : work_.campaigns().at(id).leased) {
      const Term& term = current[token] = terms_[token];
      if (term.deadline <= time_.now()) expired[work_.BatchAt(token).run.worker].push_back(token);
    }
  }
  terms_ = std::move(current);
  for (const auto& [worker, tokens] : expired) FailOldest(tokens, "did not renew it");

  for (auto& [id, worker] : fleet_.attached()) {
    const std::set<BatchId>& leases = work_.LeasesOf(id);
    if (leases.empty()) continue;
    const Seconds term = time_.lease_seconds();
    // Measured to its last call, so that silence is not taken for a stall.
    worker.is_stalled =
        worker.last_heard - worker.last_pulse > std::max(term, kLeastTimeWithoutPulse) ||
        worker.last_heard - worker.last_progress > std::max(term, kLeastTimeWithoutProgress);
    if (worker.is_stalled) FailOldest({leases.begin(), leases.end()}, "made no progress");
  }
}

// Only the oldest of a worker's leases is blamed: the others were waiting their turn.
void Leases::FailOldest(const std::vector<BatchId>& tokens, const std::string& cause) {
  for (const BatchId token : tokens) {
    Batch& lease = work_.BatchAt(token);
    notices_.Warn(absl::StrCat("lease ", token, " expired, as ", fleet_.NameOf(lease.run.worker),
                               " ", cause, "; its work goes to others"));
    if (token == std::ranges::min(tokens)) {
      Fail(lease);
    } else {
      work_.Reclaim(lease);
    }
  }
}

}  // namespace nqueens
