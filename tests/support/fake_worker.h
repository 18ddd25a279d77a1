#pragma once

#include "kernels/runtime/devices.h"
#include "nqueens/v1/work_service.pb.h"
#include "proto/convert.h"
#include "tests/support/counting.h"

namespace nqueens {

inline v1::SubmitCampaignRequest SubmitRequest(const Problem& problem, int priority = 0,
                                               double verify_percent = 0) {
  v1::SubmitCampaignRequest request;
  *request.mutable_problem() = ToMessage(problem);
  request.set_priority(priority);
  request.set_verify_percent(verify_percent);
  return request;
}

// Writes a worker's requests, and counts with the real kernels.
class FakeWorker {
 public:
  explicit FakeWorker(int64_t id, const std::string& name = "", const std::string& hardware = "") {
    identity_.set_hardware(hardware);
    identity_.set_id(id);
    identity_.set_name(name.empty() ? "fake-" + std::to_string(id) : name);
  }

  static FakeWorker Referee(int64_t id) {
    FakeWorker referee(id);
    referee.is_referee_ = true;
    return referee;
  }

  const v1::WorkerIdentity& identity() const { return identity_; }

  v1::LeaseRequest LeaseRequest(bool idle = true) const {
    v1::LeaseRequest request;
    *request.mutable_worker() = identity_;
    request.set_idle(idle);
    request.set_referee(is_referee_);
    for (const KernelEntry& kernel : Cpu().kernels) *request.add_kernels() = ToMessage(kernel);
    return request;
  }

  v1::HeartbeatRequest Heartbeat(const v1::Lease& lease) const {
    v1::HeartbeatRequest request;
    *request.mutable_worker() = identity_;
    request.add_tokens(lease.token());
    request.set_pulse(true);
    return request;
  }

  static Spans WorkOf(const v1::Lease& lease) {
    Spans work;
    for (const v1::Span& span : lease.work().spans()) work.push_back({span.begin(), span.end()});
    return work;
  }

  v1::ReportRequest Report(const v1::Lease& lease, int64_t sequence, const Spans& done,
                           const Spans& returned = {}) const {
    v1::ReportRequest report;
    *report.mutable_worker() = identity_;
    report.set_token(lease.token());
    report.set_sequence(sequence);
    *report.mutable_done() = ToMessage(done);
    *report.mutable_returned() = ToMessage(returned);
    report.set_seconds(done.empty() ? 0 : 1);
    const Problem problem = ValueOf(FromMessage(lease.problem()));
    const auto kernel = Cpu().Find(lease.kernel(), problem.method)->make();
    report.set_count(CountSpans(*kernel, problem, done).ToString());
    return report;
  }

  // The lease's work, in two.
  static std::pair<Spans, Spans> Halve(const v1::Lease& lease) {
    const auto planner = ValueOf(MakePlanner(ValueOf(FromMessage(lease.problem()))));
    Spans back = WorkOf(lease);
    Spans front = TakeFront(*planner, WeighAll(*planner, back) / 2, back);
    return {front, back};
  }

  v1::ReportRequest ReportAll(const v1::Lease& lease) const {
    return Report(lease, 1, WorkOf(lease));
  }

 private:
  static const Device& Cpu() {
    static const Device cpu = CpuDevice(1, {});
    return cpu;
  }

  v1::WorkerIdentity identity_;
  bool is_referee_ = false;
};

inline v1::ReportRequest OffBy(uint64_t error, v1::ReportRequest report) {
  report.set_count((*Count::Parse(report.count()) + Count(error)).ToString());
  return report;
}

}  // namespace nqueens
