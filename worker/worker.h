#pragma once

#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "absl/synchronization/mutex.h"
#include "kernels/device.h"
#include "nqueens/v1/worker.pb.h"

namespace nqueens {

class Connection;
class Session;

struct WorkerOptions {
  v1::WorkerIdentity identity;  // All of it that its devices share.
  int64_t only_campaign = 0;    // Any, if 0.
  // What stands for this machine in the identity of a device that has no serial; or else the name.
  std::string seat = "";
  bool is_referee = false;
};

// Counts for a coordinator on some devices, from its construction until Finish. A device that
// fails gives its work back, and the others go on.
class Worker {
 public:
  Worker(const Connection& connection, std::vector<Device> devices, const WorkerOptions& options);
  ~Worker();

  // How many it starts.
  static int ThreadsFor(const std::vector<Device>& devices);

  // Whether any device is still in service; and whether it had GPUs, and none of them is.
  bool IsRunning() const ABSL_LOCKS_EXCLUDED(mutex_);
  bool HasLostItsGpus() const ABSL_LOCKS_EXCLUDED(mutex_);
  // How long no device has had work, or has reached the coordinator.
  absl::Duration IdleTime() const;
  // Whether the last call of any device reached the coordinator.
  bool IsConnected() const;

  // Whether the coordinator refuses work to every device.
  bool IsQuarantined() const;

  // Hands in all work, and returns the first failure of any device. The steps in hand may take
  // `grace` to finish, and then it tries for `patience` to reach the coordinator.
  absl::Status Finish(absl::Duration grace = absl::ZeroDuration(),
                      absl::Duration patience = absl::Seconds(15)) ABSL_LOCKS_EXCLUDED(mutex_);

 private:
  const std::vector<Device> devices_;
  std::vector<std::unique_ptr<Session>> sessions_;
  std::vector<std::thread> threads_;
  mutable absl::Mutex mutex_;
  size_t ended_ ABSL_GUARDED_BY(mutex_) = 0;
  int gpus_ended_ ABSL_GUARDED_BY(mutex_) = 0;
  absl::Status failure_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace nqueens
