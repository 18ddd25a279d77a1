#include "server/scheduler/work_table.h"

#include <algorithm>
#include <span>

#include "kernels/answer.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"
#include "kernels/runtime/coverage.h"
#include "proto/convert.h"
#include "server/limits.h"

namespace nqueens {
namespace {

// A campaign starts as a few strata that are leased in turn, so that the work done so far is a
// fair sample of the whole, and errors of the cost model cancel in the ETA.
std::vector<Spans> Stratify(const Planner& planner, Weight total) {
  constexpr Weight kLightestStratum = 0.2;
  std::vector<Spans> strata = {{planner.Whole()}};
  for (Weight half = total / 2; strata.size() <= 32 && half >= kLightestStratum; half /= 2) {
    for (size_t i = 0, size = strata.size(); i < size; ++i) {
      Spans back = std::move(strata[i]);
      strata[i] = TakeFront(planner, half, back);
      strata.push_back(std::move(back));
    }
  }
  return strata;
}

}  // namespace

bool Campaign::HasWork() const {
  return !leased.empty() || !pending_checks.empty() ||
         std::ranges::any_of(parts, [](const Part& part) { return !part.pending.empty(); });
}

absl::StatusOr<WorkTable> WorkTable::Restore(Snapshot snapshot) {
  const absl::Status damaged =
      absl::DataLossError("it is damaged (its rows contradict each other); restore a backup");
  WorkTable work;
  work.last_batch_ = snapshot.last_batch;
  work.last_result_ = snapshot.last_result;
  for (const WorkerRecord& worker : snapshot.workers) work.workers_[worker.id] = worker;
  for (CampaignRecord& record : snapshot.campaigns) {
    if (record.sums.size() != PartsOf(record.problem).size()) return damaged;
    Campaign& campaign = work.campaigns_[record.id];
    static_cast<CampaignRecord&>(campaign) = std::move(record);
    if (!HasEnded(campaign.state)) RETURN_IF_ERROR(work.MakeLive(campaign));
  }
  for (const ResultRecord& result : snapshot.open_results) {
    if (!work.campaigns_.contains(result.campaign)) return damaged;
    work.campaigns_[result.campaign].open_results[result.id] = result;
  }
  for (BatchRecord& record : snapshot.batches) {
    if (!work.campaigns_.contains(record.campaign)) return damaged;
    Campaign& campaign = work.campaigns_[record.campaign];
    if (campaign.state == v1::CAMPAIGN_STATE_FAILED) RETURN_IF_ERROR(work.MakeLive(campaign));
    if (record.part < 0 || record.part >= std::ssize(campaign.parts) ||
        (record.checked != kNoResult && !campaign.open_results.contains(record.checked)) ||
        !FromMessage(ToMessage(record.spans), *campaign.parts[record.part].planner).ok()) {
      return damaged;
    }
    work.Index(std::move(record));
  }
  return work;
}

absl::Status WorkTable::MakeLive(Campaign& campaign) {
  if (live_.contains(campaign.id)) return absl::OkStatus();
  campaign.total = campaign.remaining = 0;
  for (const Problem& problem : PartsOf(campaign.problem)) {
    ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(problem));
    campaign.parts.push_back({problem, planner});
    campaign.total += planner->Weigh(planner->Whole());
  }
  live_.insert(campaign.id);
  return absl::OkStatus();
}

absl::Status WorkTable::Reopen(Campaign& campaign) {
  if (live_.contains(campaign.id)) return absl::OkStatus();
  RETURN_IF_ERROR(MakeLive(campaign));
  SetState(campaign, v1::CAMPAIGN_STATE_RUNNING);
  return absl::OkStatus();
}

const std::set<BatchId>& WorkTable::LeasesOf(WorkerId worker) const {
  static const std::set<BatchId> none;
  const auto found = leases_by_worker_.find(worker);
  return found == leases_by_worker_.end() ? none : found->second;
}

Batch* WorkTable::FindLease(WorkerId worker, BatchId token) {
  return LeasesOf(worker).contains(token) ? &batches_.at(token) : nullptr;
}

absl::StatusOr<Campaign*> WorkTable::Open(CampaignRecord record) {
  Campaign fresh;
  static_cast<CampaignRecord&>(fresh) = std::move(record);
  const CampaignId id = campaigns_.empty() ? 1 : campaigns_.rbegin()->first + 1;
  fresh.id = id;
  RETURN_IF_ERROR(MakeLive(fresh));
  Campaign& campaign = campaigns_[id] = std::move(fresh);
  campaign.sums.resize(campaign.parts.size());
  Save(campaign);
  for (int part = 0; part < std::ssize(campaign.parts); ++part) {
    const Planner& planner = *campaign.parts[part].planner;
    std::vector<Spans> strata = Stratify(planner, planner.Weigh(planner.Whole()));
    // A line of units begins with its least typical ones.
    if (HasUnits(campaign.parts[part].problem.cut))
      std::rotate(strata.begin(), strata.begin() + 1, strata.end());
    for (const Spans& stratum : strata) AddPending({.campaign = id, .part = part}, stratum);
  }
  return &campaign;
}

void WorkTable::SetState(Campaign& campaign, v1::CampaignState state, std::string failure) {
  campaign.state = state;
  campaign.failure = std::move(failure);
  if (HasEnded(state)) campaign.repair = Repair::kNone;
  campaign.is_added_up = false;
  while (state != v1::CAMPAIGN_STATE_FAILED && !campaign.stuck.empty()) {
    BatchRecord retried = Erase(*campaign.stuck.begin());
    retried.failures = 0;
    AddPending(retried, retried.spans);
  }
  if (state == v1::CAMPAIGN_STATE_CANCELLED) {
    std::vector<std::set<BatchId>> queues = {campaign.leased, campaign.pending_checks};
    for (const Part& part : campaign.parts) queues.push_back(part.pending);
    for (const std::set<BatchId>& queue : queues) {
      for (const BatchId id : queue) Erase(id);
    }
    for (const auto& [id, result] : std::exchange(campaign.open_results, {})) {
      Journal(ResultJudged{id, v1::STANDING_UNCHECKED});
    }
  }
  if (HasEnded(state) && !campaign.HasWork() && campaign.stuck.empty()) {
    campaign.parts.clear();
    live_.erase(campaign.id);
  }
  if (state == v1::CAMPAIGN_STATE_DONE) campaign.progress = 1;
  Save(campaign);
}

absl::Status WorkTable::BeginRepair(Campaign& campaign, Repair why) {
  RETURN_IF_ERROR(MakeLive(campaign));
  campaign.repair = why;
  SetState(campaign, v1::CAMPAIGN_STATE_RUNNING);
  return absl::OkStatus();
}

// Work that has failed before goes out alone, and ever smaller, to spare what is sound.
Batch& WorkTable::Lend(Campaign& campaign, int part, Weight wanted, const Run& run) {
  const std::set<BatchId>& pending = campaign.parts[part].pending;
  const int failures = batches_.at(*pending.begin()).failures;
  wanted /= 1 << failures;
  Spans taken;
  while (!pending.empty() && (wanted > 0 || taken.empty())) {
    const Batch& next = batches_.at(*pending.begin());
    const bool fits =
        failures + next.failures == 0 && taken.size() + next.spans.size() <= kMaxSpansPerLease;
    if (!taken.empty() && !fits) break;
    const Weight weight = next.weight;
    BatchRecord rest = Erase(next.id);
    const Spans front = weight <= wanted
                            ? std::exchange(rest.spans, {})
                            : TakeFront(*campaign.parts[part].planner, wanted, rest.spans);
    taken.insert(taken.end(), front.begin(), front.end());
    AddPending(rest, rest.spans);
    wanted -= weight;
  }
  return Add({++last_batch_, campaign.id, part, Tidy(std::move(taken)), failures, kNoResult, run});
}

Batch& WorkTable::LendCheck(BatchId check, const Run& run) {
  BatchRecord record = Erase(check);
  record.id = ++last_batch_;
  record.run = run;
  return Add(std::move(record));
}

void WorkTable::Reclaim(Batch& lease, bool has_failed) {
  Campaign& campaign = CampaignOf(lease);
  BatchRecord record = Erase(lease.id);
  record.failures += has_failed ? 1 : 0;
  AddPending(record, record.checked == kNoResult ? record.spans
                                                 : campaign.open_results.at(record.checked).spans);
}

void WorkTable::ReclaimAll(WorkerId worker) {
  for (const BatchId token : std::set(LeasesOf(worker))) Reclaim(batches_.at(token));
}

void WorkTable::Settle(Batch& lease, ResultRecord result, const Spans& returned) {
  Campaign& campaign = CampaignOf(lease);
  if (!result.spans.empty()) lease.failures = 0;
  AddPending(lease, returned);
  Shrink(lease, Subtract(Subtract(lease.spans, result.spans), returned));
  campaign.sums[result.part] += result.run.count;
  SaveProgress(campaign);
  result.id = ++last_result_;
  Journal(result);
  if (result.standing == v1::STANDING_CHECKING) {
    CheckAgain(campaign.open_results[result.id] = result);
  }
}

ResultRecord* WorkTable::SettleCheck(Batch& lease, const Spans& done, const Run& run) {
  ResultRecord& result = CampaignOf(lease).open_results.at(lease.checked);
  lease.run.count += run.count;
  lease.run.seconds += run.seconds;
  lease.run.cpu_seconds += run.cpu_seconds;
  lease.run.card_seconds += run.card_seconds;
  lease.run.ended_at = run.ended_at;
  Spans kept = Subtract(lease.spans, done);
  const bool is_complete = kept.empty();
  if (is_complete) {
    result.checks.push_back(lease.run);
    Journal(CheckRecord{lease.id, result.id, lease.run});
  }
  Shrink(lease, std::move(kept));
  return is_complete ? &result : nullptr;
}

absl::Status WorkTable::Import(Campaign& campaign, std::vector<ResultRecord> results) {
  const absl::Status overlap =
      absl::FailedPreconditionError("some of that work is already done, or leased");
  std::vector<Coverage> imported(campaign.parts.size());
  for (const ResultRecord& result : results) {
    for (const Span& span : result.spans) {
      if (!imported[result.part].Add(span)) return overlap;
    }
  }
  std::map<BatchId, Spans> shrunk;
  for (size_t part = 0; part < imported.size(); ++part) {
    const Spans done = imported[part].spans();
    Spans unmatched = done;
    for (const BatchId id : campaign.parts[part].pending) {
      const Spans& pending = batches_.at(id).spans;
      Spans rest = Subtract(pending, done);
      if (rest == pending) continue;
      unmatched = Subtract(unmatched, pending);
      shrunk[id] = std::move(rest);
    }
    if (!unmatched.empty()) return overlap;
  }
  for (const auto& [id, rest] : shrunk) AddPending(Erase(id), rest);
  for (ResultRecord& result : results) {
    result.id = ++last_result_;
    result.lease = -result.id;
    Journal(result);
    for (BatchId token = result.lease * kMaxImportedChecks; const Run& check : result.checks)
      Journal(CheckRecord{token++, result.id, check});
    campaign.sums[result.part] += result.run.count;
    campaign.confirmed += result.standing == v1::STANDING_CONFIRMED ? 1 : 0;
    if (result.standing == v1::STANDING_CHECKING)
      CheckAgain(campaign.open_results[result.id] = result);
  }
  SaveProgress(campaign);
  return absl::OkStatus();
}

absl::Status WorkTable::Recheck(const ResultRecord& result) {
  Campaign& campaign = campaigns_.at(result.campaign);
  campaign.confirmed -= result.standing == v1::STANDING_CONFIRMED ? 1 : 0;
  Save(campaign);
  if (campaign.state == v1::CAMPAIGN_STATE_CANCELLED) {
    Journal(ResultJudged{result.id, v1::STANDING_UNCHECKED});
    return absl::OkStatus();
  }
  RETURN_IF_ERROR(Reopen(campaign));
  ResultRecord& open = campaign.open_results[result.id] = result;
  open.standing = v1::STANDING_CHECKING;
  Journal(ResultJudged{open.id, open.standing});
  CheckAgain(open);
  return absl::OkStatus();
}

void WorkTable::CheckAgain(const ResultRecord& result) {
  AddPending({.campaign = result.campaign, .part = result.part, .checked = result.id},
             result.spans);
}

void WorkTable::Confirm(const ResultRecord& result) {
  Campaign& campaign = campaigns_.at(result.campaign);
  Journal(ResultJudged{result.id, v1::STANDING_CONFIRMED});
  ++campaign.confirmed;
  Save(campaign);
  campaign.open_results.erase(ResultId{result.id});
}

absl::Status WorkTable::TakeBack(const ResultRecord& result) {
  Campaign& campaign = campaigns_.at(result.campaign);
  if (campaign.state != v1::CAMPAIGN_STATE_CANCELLED && !result.spans.empty()) {
    RETURN_IF_ERROR(Reopen(campaign));
    AddPending({.campaign = result.campaign, .part = result.part}, result.spans);
  }
  Journal(ResultJudged{result.id, v1::STANDING_TAKEN_BACK});
  campaign.sums.at(result.part) -= result.run.count;
  campaign.is_added_up = false;
  ++campaign.taken_back;
  campaign.confirmed -= result.standing == v1::STANDING_CONFIRMED ? 1 : 0;
  SaveProgress(campaign);
  campaign.open_results.erase(ResultId{result.id});
  return absl::OkStatus();
}

// Only a finished campaign reaches 1, whatever the rounding.
void WorkTable::SaveProgress(Campaign& campaign) {
  if (campaign.total > 0 && !campaign.parts.empty()) {
    campaign.progress = std::clamp(1 - campaign.remaining / campaign.total, 0.0, 0.999999);
  }
  Save(campaign);
}

void WorkTable::Shrink(Batch& lease, Spans kept) {
  if (kept.empty()) {
    Erase(lease.id);
    return;
  }
  const Weight before = std::exchange(lease.weight, WeighAll(*PartOf(lease).planner, kept));
  if (!lease.is_check()) CampaignOf(lease).remaining += lease.weight - before;
  lease.spans = std::move(kept);
  ++lease.reports;
  Journal(BatchRecord(lease));
}

std::set<BatchId>& WorkTable::QueueOf(const Batch& batch) {
  Campaign& campaign = CampaignOf(batch);
  if (batch.run.worker != kNoWorker) return campaign.leased;
  if (batch.failures >= kMaxFailures) return campaign.stuck;
  return batch.is_check() ? campaign.pending_checks : campaign.parts[batch.part].pending;
}

Batch& WorkTable::Index(BatchRecord record) {
  Batch& batch = batches_[record.id];
  static_cast<BatchRecord&>(batch) = std::move(record);
  batch.weight = WeighAll(*PartOf(batch).planner, batch.spans);
  if (!batch.is_check()) CampaignOf(batch).remaining += batch.weight;
  QueueOf(batch).insert(batch.id);
  if (batch.run.worker != kNoWorker) leases_by_worker_[batch.run.worker].insert(batch.id);
  return batch;
}

Batch& WorkTable::Add(BatchRecord record) {
  Journal(record);
  return Index(std::move(record));
}

// A check stays in one piece.
void WorkTable::AddPending(const BatchRecord& like, const Spans& spans) {
  const size_t most = like.checked == kNoResult ? kMaxSpansPerLease : spans.size();
  for (size_t first = 0; first < spans.size(); first += most) {
    const auto some = std::span(spans).subspan(first, std::min(most, spans.size() - first));
    Add({++last_batch_,
         like.campaign,
         like.part,
         {some.begin(), some.end()},
         like.failures,
         like.checked});
  }
}

BatchRecord WorkTable::Erase(BatchId id) {
  Journal(BatchErased{id});
  Batch batch = std::move(batches_.extract(id).mapped());
  if (!batch.is_check()) CampaignOf(batch).remaining -= batch.weight;
  QueueOf(batch).erase(id);
  if (const WorkerId worker = batch.run.worker; worker != kNoWorker) {
    leases_by_worker_[worker].erase(id);
    if (leases_by_worker_[worker].empty()) leases_by_worker_.erase(worker);
  }
  return std::move(static_cast<BatchRecord&>(batch));
}

}  // namespace nqueens
