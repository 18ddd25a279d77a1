#pragma once

#include <random>
#include <set>
#include <string>

#include "kernels/runtime/sampler.h"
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

// Decides which results are counted again, by whom, and what follows; see docs/reference/trust.md.
class Checks {
 public:
  Checks(WorkTable& work, Fleet& fleet, const Rates& rates, const Timekeeper& time,
         Notices& notices, uint64_t seed)
      : work_(work), fleet_(fleet), rates_(rates), time_(time), notices_(notices), random_(seed) {}

  // From now on a thrifty Sampler picks the campaign's results, and no worker is on probation.
  void BeThrifty(const Campaign& campaign);
  // Leases new work, of at most `usual`.
  Batch& Lend(const Choice& choice, Weight usual, const Run& run);
  // Call it once for each new result.
  bool Picks(const ResultRecord& result);
  Choice Choose(Campaign& campaign, WorkerId worker);
  void NoteLent(const Batch& check);
  // Whether it is disputed, and no worker at hand has anything to add.
  bool NeedsReferee(const ResultRecord& result);
  // After each run: confirms the result, takes it back, or has it checked again.
  absl::Status Judge(const ResultRecord& result);

 private:
  Evidence EvidenceOn(const ResultRecord& result);
  const Planner& PlannerOf(const ResultRecord& result);
  bool IsHeavy(const ResultRecord& result);
  bool IsRealWork(const ResultRecord& result);
  bool IsAtHand(WorkerId worker, const ResultRecord& result);
  bool IsTurnOf(WorkerId worker, const ResultRecord& result);
  std::string KernelFor(WorkerId worker, const ResultRecord& result,
                        std::vector<std::string> kernels);

  WorkTable& work_;
  Fleet& fleet_;
  const Rates& rates_;
  const Timekeeper& time_;
  Notices& notices_;
  std::mt19937_64 random_;
  // Those who have had any result picked, and those who have had real work picked.
  std::set<WorkerId> seen_;
  std::set<WorkerId> tried_;
  std::map<CampaignId, Sampler> samplers_;
  std::set<BatchId> samples_;
  std::map<CampaignId, Weight> slow_budgets_;  // What the slow kernel may yet spend.
};

}  // namespace nqueens
