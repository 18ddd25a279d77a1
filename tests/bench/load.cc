// Plays workers against a coordinator that has one long campaign in the cut by families, and prints
// JSON. They count nothing, and report slivers of their leases as fast as they are answered.
//
//   load HOST:PORT WORKERS SECONDS
#include <algorithm>
#include <atomic>
#include <iostream>
#include <thread>

#include "absl/strings/str_format.h"
#include "kernels/base/clock.h"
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

void PlayWorker(const std::string& address, int64_t id, absl::Time end) {
  const Connection link = Connection::To(address);
  const FakeWorker worker(id);
  while (SteadyNow() < end) {
    v1::LeaseResponse leased;
    link.Call(&v1::WorkService::Stub::AsyncLease, worker.LeaseRequest(), leased, kTimeout)
        .IgnoreError();
    Spans rest = FakeWorker::WorkOf(leased.lease());
    v1::ReportRequest report;
    *report.mutable_worker() = worker.identity();
    report.set_token(leased.lease().token());
    report.set_count("0");
    report.set_seconds(0.001);
    while (!rest.empty() && SteadyNow() < end) {
      const color::Position next = {color::Position::FromKey(rest[0].begin).rows + 1};
      const Spans done = {{rest[0].begin, std::min(next.ToKey(), rest[0].end)}};
      rest = Subtract(rest, done);
      *report.mutable_done() = ToMessage(done);
      report.set_sequence(report.sequence() + 1);
      v1::ReportResponse response;
      absl::Status status;
      do {
        status = link.Call(&v1::WorkService::Stub::AsyncReport, report, response, kTimeout);
      } while (IsTransient(status) && SteadyNow() < end);
      ++(status.ok() ? reports : lost_leases);
      if (!status.ok()) break;
    }
  }
}

template <typename Call>
double MedianMilliseconds(Call call) {
  std::vector<double> times;
  for (int i = 0; i < 500; ++i) {
    const absl::Time start = SteadyNow();
    if (!call(i).ok()) std::abort();
    times.push_back(absl::ToDoubleMilliseconds(SteadyNow() - start));
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

void Measure(const std::string& address, int workers, double seconds) {
  const Connection link = Connection::To(address);
  const double status = MedianMilliseconds([&](int /*trial*/) {
    v1::ListCampaignsResponse response;
    return link.Call(&v1::CampaignService::Stub::AsyncListCampaigns, v1::ListCampaignsRequest(),
                     response, kTimeout);
  });
  const double lease = MedianMilliseconds([&](int trial) {
    const FakeWorker worker(1'000'000 + trial);
    v1::LeaseResponse leased;
    link.Call(&v1::WorkService::Stub::AsyncLease, worker.LeaseRequest(), leased, kTimeout)
        .IgnoreError();
    if (!leased.has_lease()) return absl::CancelledError();
    v1::LeaveRequest leave;
    *leave.mutable_worker() = worker.identity();
    v1::LeaveResponse left;
    return link.Call(&v1::WorkService::Stub::AsyncLeave, leave, left, kTimeout);
  });
  const absl::Time start = SteadyNow();
  std::vector<std::jthread> threads;
  for (int id = 1; id <= workers; ++id) {
    threads.emplace_back(PlayWorker, address, id, start + absl::Seconds(seconds));
  }
  threads.clear();
  std::cout
      << absl::StrFormat(
             R"({"status_ms": %f, "lease_ms": %f, "reports_per_second": %f, "lost_leases": %d})",
             status, lease, static_cast<double>(reports) / SecondsSince(start), lost_leases.load())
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
