#pragma once

#include <optional>
#include <random>
#include <string>
#include <vector>

#include "nqueens/v1/campaign_service.pb.h"
#include "nqueens/v1/work_service.pb.h"
#include "server/scheduler/endings.h"
#include "server/scheduler/leases.h"
#include "server/scheduler/views.h"

namespace nqueens {

struct SchedulerOptions {
  Seconds lease_seconds = 60;
  // Set if no worker can have outlived the last coordinator, so that its leases need not expire.
  bool reclaim_leases = false;
  // Decides which results are checked, so workers must not be able to guess it.
  uint64_t seed = uint64_t{std::random_device()()} << 32 | std::random_device()();
  // For the workers of earlier releases, which have no tag of their own.
  Tagger tag_of = [](const std::string& /*host*/) { return "unknown"; };
};

// Decides who counts what. It is a state machine: it does no I/O, decides only by the clock that it
// is given, and is not thread-safe. The answer to a call may be sent once the changes journaled up
// to then are durable. The RPCs' contracts are in proto/nqueens/v1/.
class Scheduler {
 public:
  Scheduler(WorkTable work, const SchedulerOptions& options, Clock clock);
  // Its parts point at each other.
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  absl::StatusOr<v1::Campaign> Submit(const v1::SubmitCampaignRequest& request);
  absl::StatusOr<v1::ImportResultsResponse> Import(const v1::ImportResultsRequest& request);
  // To paused, running or cancelled.
  absl::StatusOr<v1::Campaign> ChangeState(CampaignId id, v1::CampaignState state);
  // Sets the share of a campaign's results that is checked; and of its `earlier` ones, picks as
  // many more as that takes. With no share given, it is the default, and the checks are thrifty.
  absl::Status Verify(CampaignId id, std::optional<double> percent,
                      const std::vector<ResultRecord>& earlier);
  absl::StatusOr<v1::Campaign> Get(CampaignId id) const;
  absl::StatusOr<v1::ListCampaignsResponse> ListCampaigns(
      const v1::ListCampaignsRequest& request) const {
    return views_.ListCampaigns(request);
  }
  absl::StatusOr<v1::ListWorkersResponse> ListWorkers(const v1::ListWorkersRequest& request) const {
    return views_.ListWorkers(request);
  }
  absl::StatusOr<v1::SetQuarantineResponse> SetQuarantine(const v1::SetQuarantineRequest& request);
  // Names the workers of a result from the store.
  v1::Result View(const ResultRecord& result) const { return views_.Of(result); }

  absl::StatusOr<v1::LeaseResponse> Lease(const v1::LeaseRequest& request);
  absl::StatusOr<v1::HeartbeatResponse> Heartbeat(const v1::HeartbeatRequest& request);
  // FailedPrecondition if the lease is gone, even if this very report ended it.
  absl::StatusOr<v1::ReportResponse> Report(const v1::ReportRequest& report);
  absl::StatusOr<v1::LeaveResponse> Leave(const v1::LeaveRequest& request);

  // A worker whose results are yet to be taken back. No campaign finishes meanwhile.
  std::optional<WorkerRecord> NextDoubted() { return fleet_.NextDoubted(); }
  // Of the results that the store listed, takes back those of devices in doubt, and has the others
  // checked again. None means that there are no more.
  absl::Status TakeBack(const WorkerRecord& doubted, const std::vector<ResultRecord>& results);

  // See Endings.
  std::vector<SuspectQuery> Repairs() { return endings_.Repairs(); }
  std::vector<CampaignRecord> ToAddUp() const { return endings_.ToAddUp(); }
  void NoteAddedUp(const CampaignRecord& record, const absl::StatusOr<std::vector<Count>>& sums) {
    endings_.NoteAddedUp(record, sums);
  }
  absl::Status Recheck(CampaignId id, const std::vector<ResultRecord>& suspects) {
    return endings_.Recheck(work_.campaigns().at(id), suspects);
  }

  // Whether a dispute waits for a worker that has had no say in it.
  bool NeedsReferee();

  // Expires leases and keeps time. Call it a few times a second.
  void Tick();
  // Journals the elapsed times, which Tick does only now and then.
  void SaveElapsed();

  std::vector<Change> TakeChanges() { return work_.TakeChanges(); }
  std::vector<Notice> TakeNotices() { return notices_.Take(); }

 private:
  void AdvanceClock();
  absl::StatusOr<AttachedWorker*> Hear(const v1::WorkerIdentity& identity);

  WorkTable work_;
  Timekeeper time_;
  Notices notices_;
  std::mt19937_64 random_;
  Fleet fleet_;
  Rates rates_{work_, fleet_};
  Checks checks_;
  Leases leases_{work_, fleet_, rates_, checks_, time_, notices_};
  Endings endings_{work_, fleet_, notices_};
  Views views_{work_, fleet_, rates_, time_};
  Seconds elapsed_saved_at_ = 0;
};

}  // namespace nqueens
