// The scheduler's dealings with its clock: lease terms, elapsed times and rates.
#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/scheduler.h"

namespace nqueens {
namespace {

// Workers need a moment to reconnect, however short their leases are.
constexpr Seconds kRestartGrace = 5;
constexpr Seconds kElapsedSaveInterval = 5;

}  // namespace

Scheduler::Scheduler(Books books, SchedulerOptions options, Clock clock)
    : books_(std::move(books)),
      options_(options),
      clock_(std::move(clock)),
      last_reading_(clock_()) {
  for (const CampaignId id : books_.live()) {
    for (const BatchId token : std::set(books_.campaigns().at(id).leased)) {
      Batch& lease = books_.BatchAt(token);
      lease.deadline = now_ + options_.lease_seconds + kRestartGrace;
      if (options_.reclaim_leases) books_.Reclaim(lease);
    }
  }
}

// The scheduler's own time only runs forward, and never leaps: a coordinator that was suspended
// heard no heartbeats, and must not blame its workers for that.
void Scheduler::AdvanceClock() {
  const Seconds reading = clock_();
  const Seconds step = std::clamp(reading - std::exchange(last_reading_, reading), 0.0,
                                  std::max(0.5, options_.lease_seconds / 4));
  now_ += step;
  for (const CampaignId id : books_.live()) {
    Campaign& campaign = books_.campaigns().at(id);
    if (campaign.state == v1::CAMPAIGN_STATE_RUNNING) campaign.elapsed_seconds += step;
  }
}

void Scheduler::Tick() {
  AdvanceClock();
  ExpireLeases();
  std::erase_if(roster_, [&](const Roster::value_type& entry) {
    return now_ - entry.second.last_heard > options_.lease_seconds;
  });
  RefreshRates();
  if (now_ - elapsed_saved_at_ >= kElapsedSaveInterval) SaveElapsed();
}

void Scheduler::SaveElapsed() {
  elapsed_saved_at_ = now_;
  for (const CampaignId id : books_.live()) {
    const Campaign& campaign = books_.campaigns().at(id);
    if (campaign.state == v1::CAMPAIGN_STATE_RUNNING) books_.Save(campaign);
  }
}

void Scheduler::ExpireLeases() {
  std::vector<BatchId> expired;
  for (const CampaignId id : books_.live()) {
    for (const BatchId token : books_.campaigns().at(id).leased) {
      if (books_.BatchAt(token).deadline <= now_) expired.push_back(token);
    }
  }
  for (const BatchId token : expired) {
    Batch& lease = books_.BatchAt(token);
    Warn(absl::StrCat("lease ", token, " of ", NameOfWorker(lease.worker),
                      " expired; its work goes to others"));
    books_.Reclaim(lease);
  }
}

void Scheduler::RefreshRates() {
  for (const CampaignId id : books_.live()) {
    Campaign& campaign = books_.campaigns().at(id);
    std::set<WorkerId> holders;
    for (const BatchId token : campaign.leased) holders.insert(books_.BatchAt(token).worker);
    campaign.workers = static_cast<int>(holders.size());
    campaign.weight_per_second = 0;
    for (const WorkerId holder : holders) {
      const auto worker = roster_.find(holder);
      if (worker != roster_.end()) campaign.weight_per_second += worker->second.RateOn(id);
    }
  }
}

}  // namespace nqueens
