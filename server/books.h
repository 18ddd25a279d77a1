#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "kernels/planner.h"
#include "server/records.h"

namespace nqueens {

// A reading of a steady clock.
using Seconds = double;

struct Batch : BatchRecord {
  Weight weight = 0;
  Seconds deadline = 0;    // Of its lease.
  bool is_wanted = false;  // An idle worker waits for part of it.
};

struct Campaign : CampaignRecord {
  std::shared_ptr<const Planner> planner;  // Null once it has ended.
  Weight total = 0;
  Weight remaining = 0;
  std::set<BatchId> pending;  // The oldest is leased first.
  std::set<BatchId> leased;

  // Estimates, which are not stored.
  double weight_per_second = 0;
  int workers = 0;
  Seconds starved_until = 0;  // Until then, pending work is kept for idle workers.
};

// The campaigns and their unfinished work. Every method keeps the invariant that results, leases
// and pending batches cover a campaign exactly once, and journals what the store must write.
class Books {
 public:
  // DataLoss if the records contradict each other.
  static absl::StatusOr<Books> Restore(Snapshot snapshot);

  std::map<CampaignId, Campaign>& campaigns() { return campaigns_; }
  const std::map<CampaignId, Campaign>& campaigns() const { return campaigns_; }
  // Those that are running or paused. Copy it to change states while iterating.
  const std::set<CampaignId>& live() const { return live_; }
  Campaign& CampaignOf(const Batch& batch) { return campaigns_.at(batch.campaign); }
  Batch& BatchAt(BatchId id) { return batches_.at(id); }
  const std::set<BatchId>& LeasesOf(WorkerId worker) const;
  // Null unless the worker holds that lease.
  Batch* FindLease(WorkerId worker, BatchId token);

  // Gives the record its id.
  absl::StatusOr<Campaign*> Open(CampaignRecord record);
  // Ending a campaign drops its unfinished work.
  void SetState(Campaign& campaign, v1::CampaignState state);
  void Save(const Campaign& campaign) { Journal(CampaignRecord(campaign)); }

  // Leases about `wanted` of a campaign that has pending work.
  Batch& Lend(Campaign& campaign, Weight wanted, WorkerId worker, const std::string& kernel);
  // Ends a lease; its work is pending again.
  void Reclaim(Batch& lease);
  // Books a report. The result's spans and `returned` are disjoint parts of the lease, which ends
  // if nothing else is left of it.
  void Settle(Batch& lease, ResultRecord result, const Spans& returned);

  void Journal(Change change) { changes_.push_back(std::move(change)); }
  std::vector<Change> TakeChanges() { return std::exchange(changes_, {}); }

 private:
  Batch& Index(BatchRecord record);
  Batch& Add(BatchRecord record);
  void AddPending(CampaignId campaign, Spans spans);
  BatchRecord Erase(BatchId id);

  std::map<CampaignId, Campaign> campaigns_;
  std::set<CampaignId> live_;
  std::map<BatchId, Batch> batches_;
  std::map<WorkerId, std::set<BatchId>> leases_by_worker_;
  BatchId last_batch_ = 0;
  ResultId last_result_ = 0;
  std::vector<Change> changes_;
};

}  // namespace nqueens
