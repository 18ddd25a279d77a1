#include "worker/worker.h"

#include <algorithm>

#include "spdlog/spdlog.h"
#include "worker/session.h"

namespace nqueens {

Worker::Worker(const Connection& connection, std::vector<Device> devices,
               const WorkerOptions& options)
    : devices_(std::move(devices)) {
  for (const Device& device : devices_) {
    Session& session =
        *sessions_.emplace_back(std::make_unique<Session>(connection, device, options));
    threads_.emplace_back([this, &session, &device] {
      const absl::Status status = session.Run();
      const absl::MutexLock lock(&mutex_);
      failure_.Update(status);
      if (device.kind == Device::Kind::kGpu) ++gpus_ended_;
      if (++ended_ < devices_.size() && !status.ok()) {
        spdlog::error("{} is out of service: {}", device.name, std::string(status.message()));
      }
    });
  }
}

Worker::~Worker() { Finish().IgnoreError(); }

int Worker::ThreadsFor(const std::vector<Device>& devices) {
  int threads = 0;
  // A session, its executor, and the one thread of its self-test.
  for (const Device& device : devices) threads += device.slots + 2;
  return threads;
}

bool Worker::IsRunning() const {
  const absl::MutexLock lock(&mutex_);
  return ended_ < devices_.size();
}

bool Worker::HasLostItsGpus() const {
  const absl::MutexLock lock(&mutex_);
  return gpus_ended_ > 0 &&
         gpus_ended_ == std::ranges::count(devices_, Device::Kind::kGpu, &Device::kind);
}

absl::Duration Worker::IdleTime() const {
  absl::Duration idle = absl::InfiniteDuration();
  for (const std::unique_ptr<Session>& session : sessions_)
    idle = std::min(idle, session->IdleTime());
  return idle;
}

bool Worker::IsConnected() const {
  return std::any_of(
      sessions_.begin(), sessions_.end(),
      [](const std::unique_ptr<Session>& session) { return session->is_connected(); });
}

bool Worker::IsQuarantined() const {
  return std::ranges::all_of(sessions_, &Session::is_quarantined);
}

absl::Status Worker::Finish(absl::Duration grace, absl::Duration patience) {
  for (const std::unique_ptr<Session>& session : sessions_) session->Stop(grace, patience);
  for (std::thread& thread : std::exchange(threads_, {})) thread.join();
  const absl::MutexLock lock(&mutex_);
  return failure_;
}

}  // namespace nqueens
