#pragma once

#include <map>
#include <string>
#include <vector>

#include "nqueens/v1/work_service.pb.h"
#include "server/books.h"

namespace nqueens {

// A rate that remembers about the last hour of work.
class RateMeter {
 public:
  void Add(Weight weight, Seconds seconds) {
    constexpr Seconds kMemory = 3600;
    const double kept = kMemory / (kMemory + seconds);
    weight_ = weight_ * kept + weight;
    seconds_ = seconds_ * kept + seconds;
  }

  // Zero until something has been measured.
  double weight_per_second() const { return seconds_ > 0 ? weight_ / seconds_ : 0; }

 private:
  Weight weight_ = 0;
  Seconds seconds_ = 0;
};

// A device that has called lately. None of this outlives the coordinator.
struct AttachedWorker {
  Seconds last_heard = 0;
  Seconds last_pulse = 0;
  Seconds last_progress = 0;
  bool is_stalled =
      false;  // It lost its leases for making no progress, and has shown no life since.
  bool was_checked = false;
  bool was_told_unsuited = false;
  CampaignId outrun_in = 0;  // Where it last lost a lease to a far faster worker.
  double lane_use = 0;
  v1::LeaseRequest last_request;
  std::map<CampaignId, RateMeter> rates;
  std::string kernel;
  int64_t reports = 0;

  double RateOn(CampaignId campaign) const {
    const auto found = rates.find(campaign);
    return found == rates.end() ? 0 : found->second.weight_per_second();
  }

  // Measured, or else guessed.
  double SpeedOn(CampaignId campaign) const {
    return RateOn(campaign) > 0 ? RateOn(campaign) : std::max(1.0, last_request.cores());
  }

  // The kernels that it could count a part with, the best first; none if it may not take that work.
  std::vector<std::string> KernelsFor(const Campaign& campaign, const Part& part) const;

  // Whether it would take the campaign, if only it knew its cut.
  bool LacksCutOf(const Campaign& campaign) const;
};

using Roster = std::map<WorkerId, AttachedWorker>;

}  // namespace nqueens
