#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "kernels/device.h"
#include "nqueens/v1/work_service.pb.h"
#include "server/scheduler/notices.h"
#include "server/scheduler/public_names.h"
#include "server/scheduler/timekeeper.h"
#include "server/scheduler/work_table.h"

namespace nqueens {

// A device that has called lately. None of this outlives the coordinator.
struct AttachedWorker {
  Seconds first_heard = 0;
  Seconds last_heard = 0;
  Seconds last_pulse = 0;
  Seconds last_progress = 0;
  // It lost its leases for making no progress, and has shown no life since.
  bool is_stalled = false;
  std::string unsuited;      // Why it got no work when it last asked, if it lacks a kernel.
  CampaignId outrun_in = 0;  // Where it last lost a lease to a far faster worker.
  double lane_use = 0;
  v1::LeaseRequest last_request;
  Device device;  // With the kernels that it offered there.
  std::string kernel;
  int64_t reports = 0;

  // The kernels that it could count a part with, the best first; none if it may not take that work.
  std::vector<std::string> KernelsFor(const Campaign& campaign, const Part& part) const;

  // Empty unless it would take the campaign, if only it had a kernel for it.
  std::string WhyUnsuitedTo(const Campaign& campaign) const;
};

// Which workers are attached, and which are quarantined.
class Fleet {
 public:
  Fleet(WorkTable& work, const Timekeeper& time, Notices& notices, Tagger tag_of);

  // Attaches the worker, if need be.
  absl::StatusOr<AttachedWorker*> Hear(const v1::WorkerIdentity& identity);
  void Detach(WorkerId worker);
  void ForgetSilent();

  std::map<WorkerId, AttachedWorker>& attached() { return attached_; }
  AttachedWorker& At(WorkerId worker) { return attached_.at(worker); }
  // Null unless it is attached.
  AttachedWorker* Find(WorkerId worker);
  std::string NameOf(WorkerId worker);

  // Whether two processes use one device, and so are one witness.
  bool ShareDevice(WorkerId first, WorkerId second) const;
  // A worker for each of at most two devices that could work on the campaign.
  std::vector<WorkerId> TwoDevicesFor(const Campaign& campaign) const;

  const std::set<WorkerId>& quarantined() const { return quarantined_; }
  bool IsQuarantined(WorkerId worker) const { return quarantined_.contains(worker); }
  // Puts all results of the worker's device in doubt, and gives no more work to the processes that
  // use it, but for those that already run beside this one, and so on other cores.
  void Quarantine(WorkerId worker, const std::string& reason);
  void Lift(WorkerId worker);
  // Has all that rests on the worker looked at again.
  void Doubt(WorkerRecord& worker);

  // A worker whose results are yet to be taken back.
  std::optional<WorkerRecord> NextDoubted();
  // All that was in doubt, when NextDoubted gave this record, has been taken back.
  void EndDoubt(const WorkerRecord& doubted);

 private:
  void Enroll(const v1::WorkerIdentity& identity);
  bool RunSideBySide(WorkerId first, WorkerId second);

  WorkTable& work_;
  const Timekeeper& time_;
  Notices& notices_;
  Tagger tag_of_;
  std::map<WorkerId, AttachedWorker> attached_;
  std::set<WorkerId> quarantined_;
  std::set<WorkerId> doubted_;
};

}  // namespace nqueens
