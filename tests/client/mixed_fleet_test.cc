// A real coordinator and real workers in one process, so that a test can watch their kernels.
#include <mutex>

#include "client/remote/campaign_client.h"
#include "kernels/runtime/devices.h"
#include "server/coordinator.h"
#include "server/rpc/rpc_server.h"
#include "tests/support/fake_worker.h"
#include "worker/worker.h"

namespace nqueens {
namespace {

using Watcher = std::function<absl::Status(const Problem&, const Spans& work, const Outcome&)>;

// Each run is one step, so what it leaves does not depend on the moment at which it is asked to
// share.
class WatchedKernel final : public Kernel {
 public:
  WatchedKernel(std::unique_ptr<Kernel> kernel, Watcher watcher)
      : kernel_(std::move(kernel)), watcher_(std::move(watcher)) {}

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& /*stop*/) override {
    StopSignal soon;
    soon.Yield();
    ASSIGN_OR_RETURN(const Outcome outcome, kernel_->Run(problem, work, soon));
    RETURN_IF_ERROR(watcher_(problem, work, outcome));
    return outcome;
  }

 private:
  std::unique_ptr<Kernel> kernel_;
  Watcher watcher_;
};

class MixedFleetTest : public testing::Test {
 protected:
  // It shows the watcher only the runs on `problem`.
  std::unique_ptr<Worker> Attach(Device device, const Problem& problem, const Watcher& watcher) {
    for (KernelEntry& entry : device.kernels) {
      entry.make = [=, make = entry.make] {
        return std::make_unique<WatchedKernel>(
            make(), [=](const Problem& part, const auto&... run) {
              return part == problem ? watcher(part, run...) : absl::OkStatus();
            });
      };
    }
    WorkerOptions options;
    options.identity.set_name(device.name);
    return std::make_unique<Worker>(*connection_, std::vector{device}, options);
  }

  std::string CountOf(int64_t id) {
    return ValueOf(client_.Watch(id, 1, [](const v1::Campaign& /*now*/) { return true; })).count();
  }

  std::unique_ptr<Coordinator> coordinator_ = ValueOf(Coordinator::Open("", {.lease_seconds = 2}));
  std::unique_ptr<RpcServer> server_ = ValueOf(RpcServer::Start(*coordinator_));
  std::shared_ptr<const Connection> connection_ =
      std::make_shared<const Connection>(server_->ConnectInProcess());
  CampaignClient client_{connection_};
};

TEST_F(MixedFleetTest, ACpuFinishesStatesThatAThinWarpGaveBack) {
  const Problem problem = {14, Method::kSearch};
  std::mutex mutex;
  Spans scraps;
  bool was_seen = false;
  for (int campaigns = 0; campaigns < 20 && !was_seen; ++campaigns) {
    scraps.clear();
    const int64_t id = ValueOf(client_.Submit(SubmitRequest(problem))).id();
    const auto gpu =
        Attach(EmulatedGpuDevice(0, {}), problem,
               [&](const Problem& /*part*/, const Spans& /*work*/, const Outcome& outcome) {
                 const std::lock_guard lock(mutex);
                 scraps = Union(scraps, outcome.scraps);
                 return absl::OkStatus();
               });
    ValueOf(client_.Watch(id, 0.1, [](const v1::Campaign& now) { return now.workers() == 0; }));
    const auto cpu =
        Attach(CpuDevice(1, {}), problem,
               [&](const Problem& /*part*/, const Spans& work, const Outcome& outcome) {
                 const std::lock_guard lock(mutex);
                 was_seen |= Subtract(scraps, Subtract(work, outcome.remainder)) != scraps;
                 return absl::OkStatus();
               });
    ASSERT_EQ(CountOf(id), Known(14).ToString());
  }
  EXPECT_TRUE(was_seen);
}

TEST_F(MixedFleetTest, AFailingDeviceLeavesItsWorkToOthers) {
  const int64_t id = ValueOf(client_.Submit(SubmitRequest({11}))).id();
  const auto broken = Attach(EmulatedGpuDevice(0, {}), {11}, [](const auto&... /*run*/) {
    return absl::InternalError("it fell off the bus");
  });
  while (broken->IsRunning()) absl::SleepFor(absl::Milliseconds(10));
  EXPECT_EQ(broken->Finish().message(), "it fell off the bus");
  const Worker sound(*connection_, {CpuDevice(1, {})}, {});
  EXPECT_EQ(CountOf(id), Known(11).ToString());
}

}  // namespace
}  // namespace nqueens
