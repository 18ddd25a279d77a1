#include "server/scheduler/rates.h"

#include <algorithm>
#include <set>

namespace nqueens {

void Rates::Add(WorkerId worker, CampaignId campaign, Weight weight, Seconds seconds) {
  constexpr Seconds kMemory = 3600;
  const double kept = kMemory / (kMemory + seconds);
  Meter& meter = meters_[{worker, campaign}];
  meter = {meter.weight * kept + weight, meter.seconds * kept + seconds};
}

void Rates::Refresh() {
  std::erase_if(meters_, [&](const auto& meter) {
    return fleet_.Find(meter.first.first) == nullptr || !work_.live().contains(meter.first.second);
  });
  campaigns_.clear();
  for (const CampaignId id : work_.live()) {
    std::set<WorkerId> holders;
    for (const BatchId token : work_.campaigns().at(id).leased) {
      holders.insert(work_.BatchAt(token).run.worker);
    }
    CampaignRate& rate = campaigns_[id];
    rate.workers = static_cast<int>(holders.size());
    for (const WorkerId holder : holders) rate.weight_per_second += Measured(holder, id);
  }
}

double Rates::Measured(WorkerId worker, CampaignId campaign) const {
  const auto found = meters_.find({worker, campaign});
  if (found == meters_.end() || found->second.seconds <= 0) return 0;
  return found->second.weight / found->second.seconds;
}

double Rates::Speed(WorkerId worker, CampaignId campaign) const {
  if (const double measured = Measured(worker, campaign); measured > 0) return measured;
  const AttachedWorker* const attached = fleet_.Find(worker);
  return attached == nullptr ? 1 : std::max(1.0, attached->last_request.cores());
}

Rates::CampaignRate Rates::Of(CampaignId campaign) const {
  const auto found = campaigns_.find(campaign);
  return found == campaigns_.end() ? CampaignRate() : found->second;
}

// Short campaigns report often, for a lively progress bar; long ones seldom, for a small database.
// Batches shrink toward the end, so that all workers finish together.
Rates::Pace Rates::PaceFor(const Campaign& campaign, WorkerId worker) const {
  constexpr Seconds kShortest = 0.5;
  const double measured = Measured(worker, campaign.id);
  if (measured == 0) return {kShortest, kShortest * Speed(worker, campaign.id)};
  const double fleet = std::max(measured, Of(campaign.id).weight_per_second);
  const Seconds checkpoint = std::clamp(campaign.total / fleet / 200, kShortest, 30.0);
  const Seconds batch = std::clamp(campaign.remaining / fleet / 4, kShortest, 4 * checkpoint);
  return {checkpoint, batch * measured};
}

}  // namespace nqueens
