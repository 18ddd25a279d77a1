#pragma once

#include <random>
#include <set>
#include <string>

#include "server/scheduler/evidence.h"
#include "server/scheduler/rates.h"

namespace nqueens {

// What a worker would be given: a check, or else new work of a part. Nothing, with no campaign.
struct Choice {
  Campaign* campaign = nullptr;
  int part = 0;
  BatchId check = 0;
  std::string kernel;
};

// Decides which results are counted again, by whom, and what follows; see docs/trust.md.
class Checks {
 public:
  Checks(WorkTable& work, Fleet& fleet, const Rates& rates, const Timekeeper& time,
         Notices& notices, uint64_t seed)
      : work_(work), fleet_(fleet), rates_(rates), time_(time), notices_(notices), random_(seed) {}

  bool Picks(const Campaign& campaign, WorkerId worker);
  Choice Choose(Campaign& campaign, WorkerId worker);
  // After each run: confirms the result, takes it back, or has it checked again.
  absl::Status Judge(const ResultRecord& result);

 private:
  Evidence EvidenceOn(const ResultRecord& result);
  bool IsAtHand(WorkerId worker, const ResultRecord& result);

  WorkTable& work_;
  Fleet& fleet_;
  const Rates& rates_;
  const Timekeeper& time_;
  Notices& notices_;
  std::mt19937_64 random_;
  std::set<WorkerId> first_picked_;  // Those whose first result has been picked.
};

}  // namespace nqueens
