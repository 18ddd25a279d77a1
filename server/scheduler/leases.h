#pragma once

#include <map>
#include <string>
#include <vector>

#include "server/scheduler/checks.h"

namespace nqueens {

// Decides who is given which work, and for how long.
class Leases {
 public:
  // Takes over the leases that the work table has.
  Leases(WorkTable& work, Fleet& fleet, const Rates& rates, Checks& checks, const Timekeeper& time,
         Notices& notices);

  // The request is valid, and its worker attached.
  v1::LeaseResponse Lease(const v1::LeaseRequest& request);
  v1::HeartbeatResponse Heartbeat(const v1::HeartbeatRequest& request);

  void Renew(const Batch& lease);
  // Ends a lease, and holds that against its work.
  void Fail(Batch& lease);
  // Ends the leases of silent and stalled workers.
  void Expire();

 private:
  struct Term {
    Seconds deadline = 0;
    bool is_wanted = false;  // An idle worker waits for part of it.
  };

  Choice Choose(WorkerId worker);
  Choice ChooseWithin(Campaign& campaign, WorkerId worker);
  bool Outruns(WorkerId idler, const Batch& lease);
  bool TakeFromOutrun(WorkerId idler);
  void AskBusiestToShare(WorkerId idler);
  void ExplainIdleness(WorkerId idler, v1::LeaseResponse& response);
  void FailOldest(const std::vector<BatchId>& tokens, const std::string& cause);

  WorkTable& work_;
  Fleet& fleet_;
  const Rates& rates_;
  Checks& checks_;
  const Timekeeper& time_;
  Notices& notices_;
  std::map<BatchId, Term> terms_;
  // Until then, a campaign's pending work is kept for idle workers.
  std::map<CampaignId, Seconds> starved_until_;
};

}  // namespace nqueens
