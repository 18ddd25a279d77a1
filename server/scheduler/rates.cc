#include "server/scheduler/rates.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace nqueens {

void Rates::Add(const Batch& lease, Weight weight, Seconds seconds) {
  constexpr Seconds kMemory = 3600;
  const double kept = kMemory / (kMemory + seconds);
  Meter& meter = meters_[{lease.run.worker, lease.campaign}];
  meter = {meter.weight * kept + weight, meter.seconds * kept + seconds};
  Sample& sample = samples_[lease.campaign];
  Weight& of_lease = sample.current[lease.id];
  sample.sum += weight;
  sample.squares += weight * (2 * of_lease + weight);
  of_lease += weight;
}

void Rates::Refresh() {
  std::erase_if(meters_, [&](const auto& meter) {
    return fleet_.Find(meter.first.first) == nullptr || !work_.live().contains(meter.first.second);
  });
  std::erase_if(samples_, [&](const auto& sample) { return !work_.live().contains(sample.first); });
  campaigns_.clear();
  for (const CampaignId id : work_.live()) {
    const std::set<BatchId>& leased = work_.campaigns().at(id).leased;
    std::erase_if(samples_[id].current,
                  [&](const auto& lease) { return !leased.contains(lease.first); });
    std::set<WorkerId> holders;
    for (const BatchId token : leased) {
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

Rates::TimeLeft Rates::WithRange(Seconds likely, double sum, double squares) {
  // Twice the deviation of the cost model's logarithm from place to place, and of a machine's
  // speed.
  constexpr double kErrorOfOnePlace = 0.9;
  constexpr double kLeastError = 0.1;
  const double factor =
      std::exp(std::hypot(kLeastError, kErrorOfOnePlace * std::sqrt(squares) / sum));
  return {likely / factor, likely, likely * factor};
}

std::optional<Rates::TimeLeft> Rates::TimeLeftOf(const Campaign& campaign) const {
  const double rate = Of(campaign.id).weight_per_second;
  const auto sample = samples_.find(campaign.id);
  if (rate <= 0 || sample == samples_.end() || sample->second.sum <= 0) return std::nullopt;
  Weight left = std::max(0.0, campaign.remaining) * (1 + campaign.verify_percent / 100);
  for (const auto* queue : {&campaign.leased, &campaign.pending_checks}) {
    for (const BatchId id : *queue)
      left += work_.BatchAt(id).is_check() ? work_.BatchAt(id).weight : 0;
  }
  return WithRange(left / rate, sample->second.sum, sample->second.squares);
}

// Short campaigns report often, for a lively progress bar; long ones seldom, for a small database.
// Batches start small, so that the first minute samples many places, and shrink toward the end, so
// that all workers finish together.
Rates::Pace Rates::PaceFor(const Campaign& campaign, WorkerId worker) const {
  constexpr Seconds kShortest = 0.5;
  const double measured = Measured(worker, campaign.id);
  if (measured == 0) return {kShortest, kShortest * Speed(worker, campaign.id)};
  const double fleet = std::max(measured, Of(campaign.id).weight_per_second);
  const Seconds checkpoint = std::clamp(campaign.total / fleet / 200, kShortest, 30.0);
  const Seconds experience = meters_.at({worker, campaign.id}).seconds;
  const Seconds batch = std::clamp(std::min(campaign.remaining / fleet / 4, experience / 16),
                                   kShortest, 4 * checkpoint);
  return {checkpoint, batch * measured};
}

}  // namespace nqueens
