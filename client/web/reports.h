#pragma once

#include <map>
#include <memory>

#include "absl/synchronization/mutex.h"
#include "client/remote/campaign_client.h"
#include "ledger/report.h"

namespace nqueens {

// Keeps a report of each campaign. That takes a reading of all its results, which may be millions,
// so it reads a little at a time. Thread-safe.
class Reports {
 public:
  // Reads on for about so long, where a campaign has changed. Returns the latest whole reports.
  std::map<int64_t, Report> Refresh(const CampaignClient& client,
                                    const std::vector<v1::Campaign>& campaigns,
                                    absl::Duration budget) ABSL_LOCKS_EXCLUDED(mutex_);

 private:
  struct Scan {
    std::string standing;                                  // Of the campaign, when it began.
    std::vector<std::shared_ptr<const Planner>> planners;  // Empty once it has ended.
    int64_t last_result = 0;
    Report report;
  };

  absl::Status ReadOn(const CampaignClient& client, const v1::Campaign& campaign,
                      absl::Time deadline) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  absl::Mutex mutex_;
  std::map<int64_t, Scan> scans_ ABSL_GUARDED_BY(mutex_);
  std::map<int64_t, Report> whole_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace nqueens
