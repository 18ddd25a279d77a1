#pragma once

#include <functional>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "nqueens/v1/campaign_service.pb.h"
#include "nqueens/v1/work_service.pb.h"
#include "server/books.h"
#include "server/inquiry.h"
#include "server/roster.h"

namespace nqueens {

struct SchedulerOptions {
  Seconds lease_seconds = 60;
  // Set if no worker can have outlived the last coordinator, so that its leases need not expire.
  bool reclaim_leases = false;
  // Decides which results are checked, so workers must not be able to guess it.
  uint64_t seed = uint64_t{std::random_device()()} << 32 | std::random_device()();
};

// Something that an operator should read.
struct Notice {
  bool is_warning;
  std::string text;
};

// Decides who counts what. It is a state machine: it does no I/O, reads only the clock that it is
// given, and is not thread-safe. The answer to a call may be sent once the changes journaled up to
// then are durable. The RPCs' contracts are in proto/nqueens/v1/.
class Scheduler {
 public:
  using Clock = std::function<Seconds()>;

  Scheduler(Books books, SchedulerOptions options, Clock clock);

  absl::StatusOr<v1::Campaign> Submit(const v1::SubmitCampaignRequest& request);
  // To paused, running or cancelled.
  absl::StatusOr<v1::Campaign> ChangeState(CampaignId id, v1::CampaignState state);
  absl::StatusOr<v1::Campaign> Get(CampaignId id) const;
  absl::StatusOr<v1::ListCampaignsResponse> ListCampaigns(
      const v1::ListCampaignsRequest& request) const;
  absl::StatusOr<v1::ListWorkersResponse> ListWorkers(const v1::ListWorkersRequest& request);
  absl::StatusOr<v1::SetQuarantineResponse> SetQuarantine(const v1::SetQuarantineRequest& request);
  // Names the workers of a result from the store.
  v1::Result View(const ResultRecord& result);

  absl::StatusOr<v1::LeaseResponse> Lease(const v1::LeaseRequest& request);
  absl::StatusOr<v1::HeartbeatResponse> Heartbeat(const v1::HeartbeatRequest& request);
  // FailedPrecondition if the lease is gone, even if this very report ended it.
  absl::StatusOr<v1::ReportResponse> Report(const v1::ReportRequest& report);
  absl::StatusOr<v1::LeaveResponse> Leave(const v1::LeaveRequest& request);

  // A worker whose unchecked results are yet to be taken back. No campaign finishes meanwhile.
  std::optional<WorkerRecord> NextDoubted();
  // Takes back results of that worker, which the store listed; none means that there are no more.
  absl::Status TakeBack(const WorkerRecord& doubted, const std::vector<ResultRecord>& results);

  // Expires leases and keeps time. Call it a few times a second.
  void Tick();
  // Journals the elapsed times, which Tick does only now and then.
  void SaveElapsed();

  std::vector<Change> TakeChanges() { return books_.TakeChanges(); }
  std::vector<Notice> TakeNotices() { return std::exchange(notices_, {}); }

 private:
  // What a worker would be given: a check, or else new work of a part.
  struct Choice {
    Campaign* campaign = nullptr;
    int part = 0;
    BatchId check = 0;
    std::string kernel;
  };

  void AdvanceClock();
  void ExpireLeases();
  void FailLeases(const std::vector<BatchId>& tokens, const std::string& cause);
  void RefreshRates();

  v1::Campaign View(const Campaign& campaign) const;
  v1::Worker View(const WorkerRecord& worker);
  void ConcludeIfFinished(Campaign& campaign);

  absl::StatusOr<AttachedWorker*> Hear(const v1::WorkerIdentity& identity);
  Choice Choose(WorkerId worker);
  Choice ChooseWithin(Campaign& campaign, WorkerId worker);
  bool Outruns(WorkerId idler, const Batch& lease);
  bool TakeFromOutrun(WorkerId idler);
  void AskBusiestToShare(WorkerId idler);
  void ExplainIdleness(WorkerId idler, v1::LeaseResponse& response);
  void Reclaim(Batch& lease, bool has_failed);
  void ReclaimAll(WorkerId worker);
  Seconds HeartbeatSeconds() const;
  std::string NameOfWorker(WorkerId worker);

  bool IsQuarantined(WorkerId worker) { return !books_.workers()[worker].quarantine.empty(); }
  bool PicksForCheck(const Campaign& campaign, WorkerId worker);
  Inquiry InquiryOn(const ResultRecord& result);
  bool IsAtHand(WorkerId worker, const ResultRecord& result);
  Choice ChooseCheck(Campaign& campaign, WorkerId worker);
  absl::Status Judge(const ResultRecord& result);
  void Quarantine(WorkerRecord& worker, const std::string& reason);

  void Inform(std::string text) { notices_.push_back({false, std::move(text)}); }
  void Warn(std::string text) { notices_.push_back({true, std::move(text)}); }

  Books books_;
  Roster roster_;
  SchedulerOptions options_;
  Clock clock_;
  std::mt19937_64 random_;
  std::set<WorkerId> quarantined_;
  std::set<WorkerId> doubted_;
  Seconds last_reading_;
  Seconds now_ = 0;
  Seconds elapsed_saved_at_ = 0;
  std::vector<Notice> notices_;
};

}  // namespace nqueens
