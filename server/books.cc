#include "server/books.h"

#include <algorithm>
#include <span>

#include "kernels/methods.h"
#include "kernels/status_macros.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

constexpr size_t kMaxSpansPerLease = 4096;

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

absl::Status AttachPlanner(Campaign& campaign) {
  ASSIGN_OR_RETURN(campaign.planner, MakePlanner(campaign.problem));
  campaign.total = campaign.planner->Weigh(campaign.planner->Whole());
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Books> Books::Restore(Snapshot snapshot) {
  Books books;
  books.last_batch_ = snapshot.last_batch;
  books.last_result_ = snapshot.last_result;
  for (CampaignRecord& record : snapshot.campaigns) {
    Campaign& campaign = books.campaigns_[record.id];
    static_cast<CampaignRecord&>(campaign) = std::move(record);
    if (HasEnded(campaign.state)) continue;
    RETURN_IF_ERROR(AttachPlanner(campaign));
    books.live_.insert(campaign.id);
  }
  for (BatchRecord& record : snapshot.batches) {
    if (!books.live_.contains(record.campaign) ||
        !FromMessage(ToMessage(record.spans), *books.campaigns_[record.campaign].planner).ok()) {
      return absl::DataLossError("it is damaged (a subproblem fits no campaign); restore a backup");
    }
    books.Index(std::move(record));
  }
  return books;
}

const std::set<BatchId>& Books::LeasesOf(WorkerId worker) const {
  static const std::set<BatchId> none;
  const auto found = leases_by_worker_.find(worker);
  return found == leases_by_worker_.end() ? none : found->second;
}

Batch* Books::FindLease(WorkerId worker, BatchId token) {
  return LeasesOf(worker).contains(token) ? &batches_.at(token) : nullptr;
}

absl::StatusOr<Campaign*> Books::Open(CampaignRecord record) {
  Campaign fresh;
  static_cast<CampaignRecord&>(fresh) = std::move(record);
  RETURN_IF_ERROR(AttachPlanner(fresh));
  const CampaignId id = campaigns_.empty() ? 1 : campaigns_.rbegin()->first + 1;
  fresh.id = id;
  Campaign& campaign = campaigns_[id] = std::move(fresh);
  live_.insert(id);
  Save(campaign);
  for (Spans& stratum : Stratify(*campaign.planner, campaign.total)) {
    AddPending(id, std::move(stratum));
  }
  return &campaign;
}

void Books::SetState(Campaign& campaign, v1::CampaignState state) {
  campaign.state = state;
  if (HasEnded(state)) {
    while (!campaign.pending.empty()) Erase(*campaign.pending.begin());
    while (!campaign.leased.empty()) Erase(*campaign.leased.begin());
    campaign.planner = nullptr;
    live_.erase(campaign.id);
  }
  if (state == v1::CAMPAIGN_STATE_DONE) campaign.progress = 1;
  Save(campaign);
}

Batch& Books::Lend(Campaign& campaign, Weight wanted, WorkerId worker, const std::string& kernel) {
  Spans taken;
  do {
    const Weight weight = batches_.at(*campaign.pending.begin()).weight;
    Spans rest = Erase(*campaign.pending.begin()).spans;
    const Spans front =
        weight <= wanted ? std::exchange(rest, {}) : TakeFront(*campaign.planner, wanted, rest);
    taken.insert(taken.end(), front.begin(), front.end());
    AddPending(campaign.id, std::move(rest));
    wanted -= weight;
  } while (wanted > 0 && !campaign.pending.empty() && taken.size() < kMaxSpansPerLease);
  return Add({++last_batch_, campaign.id, Tidy(std::move(taken)), worker, kernel, 0});
}

void Books::Reclaim(Batch& lease) {
  BatchRecord record = Erase(lease.id);
  AddPending(record.campaign, std::move(record.spans));
}

void Books::Settle(Batch& lease, ResultRecord result, const Spans& returned) {
  Campaign& campaign = CampaignOf(lease);
  Spans kept = Subtract(Subtract(lease.spans, result.spans), returned);
  if (kept.empty()) {
    Erase(lease.id);
  } else {
    const Weight weight = WeighAll(*campaign.planner, kept);
    campaign.remaining += weight - std::exchange(lease.weight, weight);
    lease.spans = std::move(kept);
    ++lease.reports;
    Journal(BatchRecord(lease));
  }
  for (size_t first = 0; first < returned.size(); first += kMaxSpansPerLease) {
    const auto some = std::span(returned).subspan(first).first(
        std::min(kMaxSpansPerLease, returned.size() - first));
    AddPending(campaign.id, {some.begin(), some.end()});
  }

  campaign.count += result.count;
  // Only a finished campaign reaches 1, whatever the rounding.
  if (campaign.total > 0) {
    campaign.progress = std::clamp(1 - campaign.remaining / campaign.total, 0.0, 0.999999);
  }
  result.id = ++last_result_;
  Journal(std::move(result));
  const bool is_done = campaign.pending.empty() && campaign.leased.empty();
  SetState(campaign, is_done ? v1::CAMPAIGN_STATE_DONE : campaign.state);
}

Batch& Books::Index(BatchRecord record) {
  Batch& batch = batches_[record.id];
  static_cast<BatchRecord&>(batch) = std::move(record);
  Campaign& campaign = CampaignOf(batch);
  batch.weight = WeighAll(*campaign.planner, batch.spans);
  campaign.remaining += batch.weight;
  (batch.worker == kNoWorker ? campaign.pending : campaign.leased).insert(batch.id);
  if (batch.worker != kNoWorker) leases_by_worker_[batch.worker].insert(batch.id);
  return batch;
}

Batch& Books::Add(BatchRecord record) {
  Journal(record);
  return Index(std::move(record));
}

void Books::AddPending(CampaignId campaign, Spans spans) {
  if (!spans.empty()) Add({++last_batch_, campaign, std::move(spans), kNoWorker, "", 0});
}

BatchRecord Books::Erase(BatchId id) {
  Journal(BatchErased{id});
  Batch batch = std::move(batches_.extract(id).mapped());
  Campaign& campaign = CampaignOf(batch);
  campaign.remaining -= batch.weight;
  campaign.pending.erase(id);
  if (campaign.leased.erase(id) != 0) {
    leases_by_worker_[batch.worker].erase(id);
    if (leases_by_worker_[batch.worker].empty()) leases_by_worker_.erase(batch.worker);
  }
  return std::move(static_cast<BatchRecord&>(batch));
}

}  // namespace nqueens
