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

// A device that has called lately. None of this outlives the coordinator but its identity.
struct AttachedWorker {
  v1::WorkerIdentity identity;
  Seconds last_heard = 0;
  v1::LeaseRequest last_request;
  std::map<CampaignId, RateMeter> rates;
  std::string kernel;
  int64_t reports = 0;

  double RateOn(CampaignId campaign) const {
    const auto found = rates.find(campaign);
    return found == rates.end() ? 0 : found->second.weight_per_second();
  }
};

using Roster = std::map<WorkerId, AttachedWorker>;

}  // namespace nqueens
