#pragma once

#include <optional>

#include "gmock/gmock.h"
#include "server/scheduler/scheduler.h"
#include "server/store/store.h"
#include "tests/support/chores.h"
#include "tests/support/fake_worker.h"

namespace nqueens {

// The real scheduler and store, with a clock that tests move.
class SchedulerFixture : public testing::Test {
 protected:
  static constexpr Seconds kLease = 60;

  SchedulerFixture() { Restart(); }

  void Restart() {
    if (scheduler_) Flush();
    scheduler_.emplace(ValueOf(WorkTable::Restore(ValueOf(store_->Load()))),
                       SchedulerOptions{.seed = ++starts_}, [this] { return now_; });
  }

  void Flush() { ASSERT_OK(store_->Apply(scheduler_->TakeChanges())); }

  void Pass(int seconds) {
    for (int i = 0; i < seconds; ++i) {
      now_ += 1;
      scheduler_->Tick();
    }
  }

  CampaignId Submit(const Problem& problem, int priority = 0, double verify_percent = 0) {
    return ValueOf(scheduler_->Submit(SubmitRequest(problem, priority, verify_percent))).id();
  }
  v1::Campaign Get(CampaignId id) {
    Flush();
    AddUpFinished(*scheduler_, *store_);
    return ValueOf(scheduler_->Get(id));
  }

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

  static std::pair<Spans, Spans> Halve(const v1::Lease& lease) { return FakeWorker::Halve(lease); }

  // Counts the few symmetric solutions first, if they are still to do.
  void ExpectDone(CampaignId id, Count count) {
    for (v1::Lease lease = Lease(second_); lease.token() != 0; lease = Lease(second_)) {
      ASSERT_THAT(lease.problem().method(),
                  testing::AnyOf(v1::METHOD_HALF_TURN, v1::METHOD_QUARTER_TURN));
      ASSERT_OK(Send(second_.ReportAll(lease)));
    }
    EXPECT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_DONE);
    EXPECT_EQ(Get(id).count(), count.ToString());
  }

  Seconds now_ = 0;
  uint64_t starts_ = 0;
  std::unique_ptr<Store> store_ = ValueOf(Store::Open(""));
  std::optional<Scheduler> scheduler_;
  FakeWorker first_{1};
  FakeWorker second_{2};
};

}  // namespace nqueens
