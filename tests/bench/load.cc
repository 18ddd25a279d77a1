// Plays workers against a coordinator that has one long color campaign, and prints JSON. They count
// nothing, and report slivers of their leases as fast as they are answered.
//
//   load HOST:PORT WORKERS SECONDS
#include <algorithm>
#include <atomic>
#include <iostream>
#include <thread>

#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "grpcpp/create_channel.h"
#include "kernels/color/position.h"
#include "nqueens/v1/campaign_service.grpc.pb.h"
#include "nqueens/v1/work_service.grpc.pb.h"
#include "proto/rpc.h"
#include "tests/support/fake_worker.h"

namespace nqueens {
namespace {

constexpr absl::Duration kTimeout = absl::Seconds(30);
std::atomic<int64_t> reports = 0;
std::atomic<int64_t> lost_leases = 0;

// Each has a socket of its own.
Connection ConnectAlone(const std::string& address) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return {grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments),
          address};
}

void PlayWorker(const std::string& address, int64_t id, absl::Time end) {
  const Connection link = ConnectAlone(address);
  v1::WorkService::Stub stub(link.channel());
  const FakeWorker worker(id);
  while (absl::Now() < end) {
    v1::LeaseResponse leased;
    stub.Lease(link.NewContext(kTimeout).get(), worker.LeaseRequest(), &leased);
    Spans rest = FakeWorker::WorkOf(leased.lease());
    v1::ReportRequest report;
    *report.mutable_worker() = worker.identity();
    report.set_token(leased.lease().token());
    report.set_count("0");
    report.set_seconds(0.001);
    while (!rest.empty() && absl::Now() < end) {
      const color::Position next = {color::Position::FromKey(rest[0].begin).rows + 1};
      const Spans done = {{rest[0].begin, std::min(next.ToKey(), rest[0].end)}};
      rest = Subtract(rest, done);
      *report.mutable_done() = ToMessage(done);
      report.set_sequence(report.sequence() + 1);
      v1::ReportResponse response;
      grpc::Status status;
      do {
        status = stub.Report(link.NewContext(kTimeout).get(), report, &response);
      } while (IsTransient(FromRpc(status)) && absl::Now() < end);
      ++(status.ok() ? reports : lost_leases);
      if (!status.ok()) break;
    }
  }
}

template <typename Call>
double MedianMilliseconds(Call call) {
  std::vector<double> times;
  for (int i = 0; i < 500; ++i) {
    const absl::Time start = absl::Now();
    if (!call(i).ok()) std::abort();
    times.push_back(absl::ToDoubleMilliseconds(absl::Now() - start));
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

void Measure(const std::string& address, int workers, double seconds) {
  const Connection link = ConnectAlone(address);
  const double status = MedianMilliseconds([&](int /*trial*/) {
    v1::ListCampaignsResponse response;
    return v1::CampaignService::Stub(link.channel())
        .ListCampaigns(link.NewContext(kTimeout).get(), {}, &response);
  });
  const double lease = MedianMilliseconds([&](int trial) {
    v1::WorkService::Stub stub(link.channel());
    const FakeWorker worker(1'000'000 + trial);
    v1::LeaseResponse leased;
    stub.Lease(link.NewContext(kTimeout).get(), worker.LeaseRequest(), &leased);
    if (!leased.has_lease()) return grpc::Status::CANCELLED;
    v1::LeaveRequest leave;
    *leave.mutable_worker() = worker.identity();
    v1::LeaveResponse left;
    return stub.Leave(link.NewContext(kTimeout).get(), leave, &left);
  });
  const absl::Time start = absl::Now();
  std::vector<std::jthread> threads;
  for (int id = 1; id <= workers; ++id) {
    threads.emplace_back(PlayWorker, address, id, start + absl::Seconds(seconds));
  }
  threads.clear();
  std::cout
      << absl::StrFormat(
             R"({"status_ms": %f, "lease_ms": %f, "reports_per_second": %f, "lost_leases": %d})",
             status, lease,
             static_cast<double>(reports) / absl::ToDoubleSeconds(absl::Now() - start),
             lost_leases.load())
      << '\n';
}

}  // namespace
}  // namespace nqueens

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: load HOST:PORT WORKERS SECONDS\n";
    return 2;
  }
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  nqueens::Measure(argv[1], std::atoi(argv[2]), std::atof(argv[3]));
}
