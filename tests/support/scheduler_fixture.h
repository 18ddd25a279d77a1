#pragma once

#include <optional>

#include "server/scheduler.h"
#include "server/store.h"
#include "tests/support/fake_worker.h"

namespace nqueens {

// The real scheduler and store, with a clock that tests move.
class SchedulerFixture : public testing::Test {
 protected:
  static constexpr Seconds kLease = 60;

  SchedulerFixture() { Restart(); }

  void Restart(SchedulerOptions options = {}) {
    if (scheduler_) Flush();
    scheduler_.emplace(ValueOf(Books::Restore(ValueOf(store_->Load()))), options,
                       [this] { return now_; });
  }

  void Flush() { ASSERT_OK(store_->Apply(scheduler_->TakeChanges())); }

  void Pass(int seconds) {
    for (int i = 0; i < seconds; ++i) {
      now_ += 1;
      scheduler_->Tick();
    }
  }

  CampaignId Submit(const Problem& problem, int priority = 0) {
    return ValueOf(scheduler_->Submit(SubmitRequest(problem, priority))).id();
  }
  v1::Campaign Get(CampaignId id) { return ValueOf(scheduler_->Get(id)); }

  // Its token is 0 if there was none.
  v1::Lease Lease(const FakeWorker& worker, bool idle = true) {
    return ValueOf(scheduler_->Lease(worker.LeaseRequest(idle))).lease();
  }
  v1::HeartbeatResponse Beat(const FakeWorker& worker, const v1::Lease& lease) {
    return ValueOf(scheduler_->Heartbeat(worker.Heartbeat(lease)));
  }
  absl::Status Send(const v1::ReportRequest& report) { return scheduler_->Report(report).status(); }

  void Drain(const FakeWorker& worker) {
    for (v1::Lease lease = Lease(worker); lease.token() != 0; lease = Lease(worker)) {
      ASSERT_OK(Send(worker.ReportAll(lease)));
    }
  }

  // The lease's work, in two.
  static std::pair<Spans, Spans> Halve(const v1::Lease& lease) {
    const auto planner = ValueOf(MakePlanner(ValueOf(FromMessage(lease.problem()))));
    Spans back = FakeWorker::WorkOf(lease);
    Spans front = TakeFront(*planner, WeighAll(*planner, back) / 2, back);
    return {front, back};
  }

  void ExpectDone(CampaignId id, Count count) {
    EXPECT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_DONE);
    EXPECT_EQ(Get(id).count(), count.ToString());
  }

  Seconds now_ = 0;
  std::unique_ptr<Store> store_ = ValueOf(Store::Open(""));
  std::optional<Scheduler> scheduler_;
  FakeWorker first_{1};
  FakeWorker second_{2};
};

}  // namespace nqueens
