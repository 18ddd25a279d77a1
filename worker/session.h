#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "absl/random/random.h"
#include "kernels/runtime/executor.h"
#include "nqueens/v1/work_service.grpc.pb.h"
#include "proto/rpc.h"
#include "worker/worker.h"

namespace nqueens {

// One device's dealings with the coordinator. It holds two leases, so that the next is at hand when
// one ends. Counting never waits for a call: a report that gets no answer is simply sent again.
class Session {
 public:
  Session(const Connection& connection, Device device, const WorkerOptions& options);

  // Tests the device, works until Stop, then hands in its work. Fails if the device does, or if it
  // is turned away.
  absl::Status Run();

  // These may be called from any thread.
  void Stop(absl::Duration grace, absl::Duration patience);
  // Since it last held work and reached the coordinator, or since its first request for work.
  absl::Duration IdleTime() const;
  bool is_connected() const { return is_connected_; }
  bool is_quarantined() const { return is_quarantined_; }

 private:
  static constexpr int64_t kBusy = INT64_MAX;

  struct Held {
    int64_t reports = 0;
    std::optional<v1::ReportRequest> unanswered;
    bool has_ended = false;  // The executor has forgotten it.
    bool is_lost = false;
  };

  absl::Status Step();
  absl::Status SendReports();
  absl::Status SendReport(JobId token, Held& held);
  absl::Status SendHeartbeat();
  absl::Status FetchLease();
  absl::Status Begin(const v1::Lease& lease);
  void TellOfOtherKernel(const Job& job);
  void WindDown();
  absl::Status HandIn();
  template <typename Rpc, typename Request, typename Response>
  absl::Status Call(Rpc rpc, const Request& request, Response& response);
  void NoteLink(const absl::Status& status);

  Connection connection_;
  Device device_;
  v1::LeaseRequest lease_request_;
  Executor executor_;
  std::map<JobId, Held> held_;
  std::deque<std::pair<Problem, std::shared_ptr<const Planner>>> planners_;  // The last few.
  absl::Status device_error_;
  std::string unsuited_;                    // The last such reason that was logged.
  std::set<const KernelEntry*> stand_ins_;  // For the chosen kernel; those that were logged.

  absl::BitGen random_;
  absl::Duration heartbeat_interval_ = absl::Seconds(1);
  absl::Duration poll_interval_;
  absl::Time heartbeat_due_ = absl::InfinitePast();
  absl::Time lease_due_ = absl::InfinitePast();
  std::atomic<bool> is_connected_ = true;
  std::atomic<bool> is_quarantined_ = false;
  StopSignal stop_;
  std::atomic<double> grace_seconds_ = 0;
  std::atomic<double> hand_in_seconds_ = 15;
  std::atomic<int64_t> idle_since_ = kBusy;  // A reading of SteadyNow(), in nanoseconds.
};

}  // namespace nqueens
