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

// Work whose leases have ended badly this often in a row is set aside.
inline constexpr int kMaxFailures = 5;

struct Batch : BatchRecord {
  Weight weight = 0;

  bool is_check() const { return checked != kNoResult; }
};

struct Part {
  Problem problem;
  std::shared_ptr<const Planner> planner;
  std::set<BatchId> pending;  // The oldest is leased first.
};

struct Campaign : CampaignRecord {
  std::vector<Part> parts;  // Empty unless it is live.
  Weight total = 0;
  Weight remaining = 0;  // Without checks.
  int64_t lent = 0;      // Batches, since the coordinator started.
  std::set<BatchId> leased;
  std::set<BatchId> pending_checks;
  std::set<BatchId> stuck;
  std::map<ResultId, ResultRecord> open_results;  // Each has one batch that checks it.

  // Its stored results have been found to cover it and to make its sums, and none has changed
  // since.
  bool is_added_up = false;

  // Apart from what is stuck.
  bool HasWork() const;
};

// The campaigns and their unfinished work. Every method keeps the invariant that results, leases
// and pending batches cover a campaign exactly once, and journals what the store must write.
class WorkTable {
 public:
  // DataLoss if the records contradict each other.
  static absl::StatusOr<WorkTable> Restore(Snapshot snapshot);

  std::map<CampaignId, Campaign>& campaigns() { return campaigns_; }
  const std::map<CampaignId, Campaign>& campaigns() const { return campaigns_; }
  // Those that are running or paused, or failed with work left. Copy it to change states while
  // iterating.
  const std::set<CampaignId>& live() const { return live_; }
  // All that have ever attached.
  std::map<WorkerId, WorkerRecord>& workers() { return workers_; }
  ResultId last_result() const { return last_result_; }

  Campaign& CampaignOf(const Batch& batch) { return campaigns_.at(batch.campaign); }
  const Part& PartOf(const Batch& batch) { return CampaignOf(batch).parts[batch.part]; }
  Batch& BatchAt(BatchId id) { return batches_.at(id); }
  const std::set<BatchId>& LeasesOf(WorkerId worker) const;
  // Null unless the worker holds that lease.
  Batch* FindLease(WorkerId worker, BatchId token);

  void SkipTokens(BatchId count) { last_batch_ += count; }

  // Gives the record its id.
  absl::StatusOr<Campaign*> Open(CampaignRecord record);
  // Cancelling a campaign drops its unfinished work. Resuming one retries what is stuck.
  void SetState(Campaign& campaign, v1::CampaignState state, std::string failure = "");
  // Runs a campaign again, though all its work is done, for its results to be checked.
  absl::Status BeginRepair(Campaign& campaign, Repair why);
  void Save(const Campaign& campaign) { Journal(CampaignRecord(campaign)); }

  // Leases about `wanted` of a part that has pending work.
  Batch& Lend(Campaign& campaign, int part, Weight wanted, const Run& run);
  // Leases a pending check, whole.
  Batch& LendCheck(BatchId check, const Run& run);
  // Ends a lease; its work is pending again. A check starts over.
  void Reclaim(Batch& lease, bool has_failed = false);
  void ReclaimAll(WorkerId worker);
  // Records a report on a lease that is no check. The result's spans and `returned` are disjoint
  // parts of the lease, which ends if nothing else is left of it.
  void Settle(Batch& lease, ResultRecord result, const Spans& returned);
  // Records a report on a check. If that completes it, it ends the lease and returns the result,
  // which must then be given a verdict or checked again.
  ResultRecord* SettleCheck(Batch& lease, const Spans& done, const Run& run);
  // Records results that were counted elsewhere. FailedPrecondition, and no change, unless their
  // work is all pending, and no two share any.
  absl::Status Import(Campaign& campaign, std::vector<ResultRecord> results);
  // Opens a result that is unchecked or confirmed, and its campaign if that had finished.
  absl::Status Recheck(const ResultRecord& result);
  void CheckAgain(const ResultRecord& result);
  void Confirm(const ResultRecord& result);
  // Withdraws a result, and reopens its campaign if that had finished.
  absl::Status TakeBack(const ResultRecord& result);

  void Journal(Change change) { changes_.push_back(std::move(change)); }
  std::vector<Change> TakeChanges() { return std::exchange(changes_, {}); }

 private:
  absl::Status MakeLive(Campaign& campaign);
  absl::Status Reopen(Campaign& campaign);
  void SaveProgress(Campaign& campaign);
  void Shrink(Batch& lease, Spans kept);

  std::set<BatchId>& QueueOf(const Batch& batch);
  Batch& Index(BatchRecord record);
  Batch& Add(BatchRecord record);
  void AddPending(const BatchRecord& like, const Spans& spans);
  BatchRecord Erase(BatchId id);

  std::map<CampaignId, Campaign> campaigns_;
  std::set<CampaignId> live_;
  std::map<WorkerId, WorkerRecord> workers_;
  std::map<BatchId, Batch> batches_;
  std::map<WorkerId, std::set<BatchId>> leases_by_worker_;
  BatchId last_batch_ = 0;
  ResultId last_result_ = kNoResult;
  std::vector<Change> changes_;
};

}  // namespace nqueens
