// The scheduler's dealings with its clock: lease terms, elapsed times and rates.
#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/scheduler.h"

namespace nqueens {
namespace {

// Workers need a moment to reconnect, however short their leases are.
constexpr Seconds kRestartGrace = 5;
constexpr Seconds kElapsedSaveInterval = 5;
// Kernels show life every second, and finish a step in minutes at the very most.
constexpr Seconds kLeastTimeWithoutPulse = 3;
constexpr Seconds kLeastTimeWithoutProgress = 3600;

}  // namespace

Scheduler::Scheduler(Books books, SchedulerOptions options, Clock clock)
    : books_(std::move(books)),
      options_(options),
      clock_(std::move(clock)),
      random_(options.seed),
      last_reading_(clock_()) {
  // The database may be a restored backup, and workers may hold tokens from after it was made.
  books_.SkipTokens(std::uniform_int_distribution<BatchId>(1 << 20, BatchId{1} << 40)(random_));
  for (const auto& [id, worker] : books_.workers()) {
    if (!worker.quarantine.empty()) quarantined_.insert(id);
    if (worker.doubted_up_to != kNoResult) doubted_.insert(id);
  }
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
  for (const CampaignId id : std::set(books_.live())) ConcludeIfFinished(books_.campaigns().at(id));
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
  std::map<WorkerId, std::vector<BatchId>> expired;
  for (const CampaignId id : books_.live()) {
    for (const BatchId token : books_.campaigns().at(id).leased) {
      const Batch& lease = books_.BatchAt(token);
      if (lease.deadline <= now_) expired[lease.run.worker].push_back(token);
    }
  }
  for (const auto& [worker, tokens] : expired) FailLeases(tokens, "did not renew it");

  for (auto& [id, worker] : roster_) {
    const std::set<BatchId>& leases = books_.LeasesOf(id);
    if (leases.empty()) continue;
    const Seconds term = options_.lease_seconds;
    // Measured to its last call, so that silence is not taken for a stall.
    worker.is_stalled =
        worker.last_heard - worker.last_pulse > std::max(term, kLeastTimeWithoutPulse) ||
        worker.last_heard - worker.last_progress > std::max(term, kLeastTimeWithoutProgress);
    if (worker.is_stalled) FailLeases({leases.begin(), leases.end()}, "made no progress");
  }
}

// Only the oldest of a worker's leases is blamed: the others were waiting their turn.
void Scheduler::FailLeases(const std::vector<BatchId>& tokens, const std::string& cause) {
  for (const BatchId token : tokens) {
    Batch& lease = books_.BatchAt(token);
    Warn(absl::StrCat("lease ", token, " expired, as ", NameOfWorker(lease.run.worker), " ", cause,
                      "; its work goes to others"));
    Reclaim(lease, token == std::ranges::min(tokens));
  }
}

void Scheduler::RefreshRates() {
  for (const CampaignId id : books_.live()) {
    Campaign& campaign = books_.campaigns().at(id);
    std::set<WorkerId> holders;
    for (const BatchId token : campaign.leased) holders.insert(books_.BatchAt(token).run.worker);
    campaign.workers = static_cast<int>(holders.size());
    campaign.weight_per_second = 0;
    for (const WorkerId holder : holders) {
      const auto worker = roster_.find(holder);
      if (worker != roster_.end()) campaign.weight_per_second += worker->second.RateOn(id);
    }
  }
}

}  // namespace nqueens
