#include "gmock/gmock.h"
#include "server/limits.h"
#include "tests/support/devices.h"
#include "tests/support/scheduler_fixture.h"

namespace nqueens {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using SchedulerTest = SchedulerFixture;

TEST_F(SchedulerTest, LateReportAfterReassignmentIsNotCountedTwice) {
  const CampaignId id = Submit({12});
  const v1::Lease stale = Lease(first_);
  Pass(kLease);
  const v1::Lease fresh = Lease(second_);
  EXPECT_GT(fresh.token(), stale.token());
  EXPECT_THAT(Beat(first_, stale).lost(), ElementsAre(stale.token()));
  EXPECT_TRUE(absl::IsFailedPrecondition(Send(first_.ReportAll(stale))));
  EXPECT_TRUE(absl::IsFailedPrecondition(Send(first_.ReportAll(fresh))));
  ASSERT_OK(Send(second_.ReportAll(fresh)));
  ExpectDone(id, Known(12));
}

TEST_F(SchedulerTest, RepeatedCheckpointAddsOnceEvenAcrossARestart) {
  const CampaignId id = Submit({12});
  const v1::Lease lease = Lease(first_);
  const auto [front, back] = Halve(lease);
  EXPECT_FALSE(ValueOf(scheduler_->Report(first_.Report(lease, 1, front))).repeated());
  EXPECT_NEAR(Get(id).progress(), 0.5, 0.05);
  Restart();
  EXPECT_TRUE(ValueOf(scheduler_->Report(first_.Report(lease, 1, front))).repeated());
  ASSERT_OK(Send(first_.Report(lease, 2, back)));
  ExpectDone(id, Known(12));
}

TEST_F(SchedulerTest, AWorkerThatNamesNoCutsIsToldToUpgrade) {
  Submit({12});
  v1::LeaseRequest request = first_.LeaseRequest();
  for (v1::KernelOffer& offer : *request.mutable_kernels()) offer.clear_cuts();
  const absl::Status refusal = scheduler_->Lease(request).status();
  EXPECT_TRUE(absl::IsFailedPrecondition(refusal));
  EXPECT_THAT(std::string(refusal.message()), testing::HasSubstr("upgrade it"));
}

TEST_F(SchedulerTest, AWorkerThatLacksACutIsToldWhyItIsIdle) {
  const CampaignId id = Submit(WithCut({12}, Cut::kClusters));
  v1::LeaseRequest request = first_.LeaseRequest();
  for (v1::KernelOffer& offer : *request.mutable_kernels())
    std::ranges::replace(*offer.mutable_cuts(), v1::CUT_CLUSTERS, 99);
  v1::LeaseResponse response;
  while ((response = ValueOf(scheduler_->Lease(request))).has_lease()) {
    ASSERT_NE(response.lease().problem().method(), v1::METHOD_COLOR);
    ASSERT_OK(Send(first_.ReportAll(response.lease())));
  }
  EXPECT_THAT(response.unsuited(), testing::HasSubstr("clusters cut of campaign 1"));
  EXPECT_EQ(response.quarantine(), "");
  Drain(first_);
  ExpectDone(id, Known(12));
}

TEST_F(SchedulerTest, AnIdleWorkerTakesOverFromOneThatItOutruns) {
  for (const double verify_percent : {0, 100}) {
    const CampaignId id = Submit({12}, 0, verify_percent);
    const v1::Lease fast = Lease(first_);
    const auto [front, back] = Halve(fast);
    ASSERT_OK(Send(first_.Report(fast, 1, front, back)));
    const v1::Lease slow = Lease(second_);
    Drain(first_);
    EXPECT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_RUNNING);
    Pass(kLease / 6);
    Drain(first_);
    EXPECT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_DONE);
    EXPECT_EQ(Get(id).count(), Known(12).ToString());
    EXPECT_TRUE(absl::IsFailedPrecondition(Send(second_.ReportAll(slow))));
  }
}

TEST_F(SchedulerTest, AWorkerThatWasOutrunChecksAgainOnceItKeepsUp) {
  Submit({15}, 0, 100);
  const v1::Lease slow = Lease(second_);
  const std::pair<Spans, Spans> halves = Halve(slow);
  ASSERT_OK(Send(second_.Report(slow, 1, {}, halves.second)));
  Drain(first_);
  Pass(kLease / 6);
  // Does the checks that come before a part of the work that was taken over.
  const auto lease_new_work = [&](const FakeWorker& worker) {
    for (v1::Lease lease = Lease(worker);; lease = Lease(worker)) {
      if (Contains(halves.first, FakeWorker::WorkOf(lease))) return lease;
      EXPECT_EQ(Send(worker.ReportAll(lease)), absl::OkStatus());
    }
  };
  const v1::Lease taken = lease_new_work(first_);
  ASSERT_OK(Send(second_.ReportAll(lease_new_work(second_))));
  ASSERT_OK(Send(first_.ReportAll(taken)));
  for (v1::Lease lease = Lease(first_); lease.token() != 0; lease = Lease(first_))
    EXPECT_NE(FakeWorker::WorkOf(lease), FakeWorker::WorkOf(taken));
  EXPECT_EQ(FakeWorker::WorkOf(Lease(second_)), FakeWorker::WorkOf(taken));
}

TEST_F(SchedulerTest, AConstrainedColorCountIsLentOnlyToKernelsThatHeedIt) {
  Submit({.n = 8, .blocked = {1, 0, 0, 0, 0, 0, 0, 0}});
  v1::LeaseRequest older = first_.LeaseRequest();
  for (v1::KernelOffer& offer : *older.mutable_kernels()) offer.clear_constrained_color();
  EXPECT_EQ(ValueOf(scheduler_->Lease(older)).lease().token(), 0);
  Drain(second_);
  ExpectDone(1, Count(88));
}

TEST_F(SchedulerTest, HeartbeatsRenewOnlyTheLeasesThatTheyName) {
  Submit({20});
  const v1::Lease named = Lease(first_);
  const v1::Lease forgotten = Lease(first_);
  for (int i = 0; i < 3; ++i) {
    Pass(kLease / 2);
    EXPECT_THAT(Beat(first_, named).lost(), IsEmpty());
  }
  EXPECT_THAT(Beat(first_, forgotten).lost(), ElementsAre(forgotten.token()));
}

TEST_F(SchedulerTest, LeasesSurviveAnOutageAndAClockJump) {
  const CampaignId id = Submit({12});
  const v1::Lease lease = Lease(first_);
  Pass(10);
  now_ += 1e6;
  Restart();
  now_ += 1e6;
  Pass(1);
  ASSERT_OK(Send(first_.ReportAll(lease)));
  ExpectDone(id, Known(12));
}

TEST_F(SchedulerTest, TokensAreNotReusedAfterARestart) {
  const CampaignId cancelled = Submit({12});
  const v1::Lease old = Lease(first_);
  ASSERT_OK(scheduler_->ChangeState(cancelled, v1::CAMPAIGN_STATE_CANCELLED).status());
  Restart();
  Submit({12});
  EXPECT_GT(Lease(first_).token(), old.token());
}

TEST_F(SchedulerTest, IdleWorkerGetsWhatTheBusiestGivesBack) {
  const CampaignId id = Submit({13});
  const v1::Lease lease = Lease(first_);
  Drain(second_);
  EXPECT_THAT(Beat(first_, lease).wanted(), ElementsAre(lease.token()));
  const auto [front, back] = Halve(lease);
  ASSERT_OK(Send(first_.Report(lease, 1, {}, back)));
  EXPECT_EQ(Lease(first_, /*idle=*/false).token(), 0);
  Drain(second_);
  ASSERT_OK(Send(first_.Report(lease, 2, front)));
  ExpectDone(id, Known(13));
}

TEST_F(SchedulerTest, HigherPriorityGoesFirstAndRecallsLowerLeases) {
  const CampaignId low = Submit({20});
  const v1::Lease lease = Lease(first_);
  const CampaignId high = Submit({20}, 5);
  EXPECT_EQ(lease.campaign_id(), low);
  EXPECT_THAT(Beat(first_, lease).recalled(), ElementsAre(lease.token()));
  EXPECT_EQ(Lease(second_).campaign_id(), high);
  EXPECT_EQ(Lease(second_).campaign_id(), high);
}

TEST_F(SchedulerTest, EqualPrioritiesShareTheWorkers) {
  Submit({20});
  Submit({20});
  EXPECT_NE(Lease(first_).campaign_id(), Lease(second_).campaign_id());
}

TEST_F(SchedulerTest, PauseRecallsWorkAndStopsTheClock) {
  const CampaignId id = Submit({12});
  const v1::Lease lease = Lease(first_);
  Pass(7);
  ASSERT_OK(scheduler_->ChangeState(id, v1::CAMPAIGN_STATE_PAUSED).status());
  EXPECT_THAT(Beat(first_, lease).recalled(), ElementsAre(lease.token()));
  const auto [front, back] = Halve(lease);
  ASSERT_OK(Send(first_.Report(lease, 1, front, back)));
  EXPECT_EQ(Lease(second_).token(), 0);
  Pass(20);
  Restart();
  ASSERT_OK(scheduler_->ChangeState(id, v1::CAMPAIGN_STATE_RUNNING).status());
  Pass(3);
  Drain(second_);
  ExpectDone(id, Known(12));
  EXPECT_DOUBLE_EQ(Get(id).elapsed_seconds(), 10);
  EXPECT_TRUE(
      absl::IsFailedPrecondition(scheduler_->ChangeState(id, v1::CAMPAIGN_STATE_PAUSED).status()));
}

TEST_F(SchedulerTest, EtaFollowsTheMeasuredRate) {
  const CampaignId id = Submit({14});
  const v1::Lease lease = Lease(first_);
  EXPECT_FALSE(Get(id).has_eta_seconds());
  v1::ReportRequest half = first_.Report(lease, 1, Halve(lease).first);
  half.set_seconds(100);
  ASSERT_OK(Send(half));
  Pass(1);
  EXPECT_NEAR(Get(id).eta_seconds(), 100, 5);
}

TEST_F(SchedulerTest, MalformedReportsChangeNothing) {
  const CampaignId id = Submit({12});
  const v1::Lease lease = Lease(first_);
  const auto [front, back] = Halve(lease);
  ASSERT_OK(Send(first_.Report(lease, 1, front)));
  const v1::ReportRequest good = first_.Report(lease, 2, back);
  std::vector<v1::ReportRequest> bad(10, good);
  *bad[0].mutable_done() = ToMessage(front);
  *bad[1].mutable_returned() = ToMessage(front);
  *bad[2].mutable_returned() = ToMessage(back);
  bad[3].set_count("-5");
  bad[4].set_sequence(0);
  bad[5].mutable_done()->mutable_spans(0)->mutable_begin()->push_back('x');
  bad[6].set_seconds(std::nan(""));
  bad[7].mutable_worker()->set_name("two\nlines");
  bad[8].clear_done();
  bad[9].set_count("1" + std::string(30, '0'));
  for (const v1::ReportRequest& report : bad) {
    EXPECT_TRUE(absl::IsInvalidArgument(Send(report))) << report.DebugString();
  }
  ASSERT_OK(Send(good));
  ExpectDone(id, Known(12));
}

TEST_F(SchedulerTest, HeartbeatsWithoutAPulseLoseTheLease) {
  const CampaignId id = Submit({12});
  const v1::Lease lease = Lease(first_);
  v1::HeartbeatRequest lifeless = first_.Heartbeat(lease);
  lifeless.set_pulse(false);
  int seconds = 0;
  for (; seconds < 3 * kLease && ValueOf(scheduler_->Heartbeat(lifeless)).lost().empty();
       ++seconds) {
    Pass(1);
  }
  EXPECT_NEAR(seconds, kLease, 3);
  Drain(second_);
  ExpectDone(id, Known(12));
}

TEST_F(SchedulerTest, APulseWithoutProgressLosesTheLeaseInTheEnd) {
  Submit({12});
  const v1::Lease lease = Lease(first_);
  int seconds = 0;
  for (; seconds < 7200 && Beat(first_, lease).lost().empty(); seconds += 10) Pass(10);
  EXPECT_NEAR(seconds, 3600, 30);
}

TEST_F(SchedulerTest, WorkThatKillsEveryWorkerIsReportedAndCanBeRetried) {
  const CampaignId id = Submit({.n = 14, .chunk = 870});
  const auto [front, poison] = Halve(Lease(first_));
  ASSERT_OK(scheduler_
                ->Leave([&] {
                  v1::LeaveRequest request;
                  *request.mutable_worker() = first_.identity();
                  return request;
                }())
                .status());
  for (int64_t worker = 10; Get(id).state() == v1::CAMPAIGN_STATE_RUNNING; ++worker) {
    ASSERT_LT(worker, 200) << "it is retried for ever";
    const FakeWorker victim(worker);
    const v1::Lease lease = Lease(victim);
    if (Contains(front, FakeWorker::WorkOf(lease))) {
      ASSERT_OK(Send(victim.ReportAll(lease)));
    }
    Pass(kLease);
  }
  Restart();
  EXPECT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_FAILED);
  EXPECT_GT(Get(id).stuck(), 0);
  EXPECT_THAT(Get(id).failure(), testing::HasSubstr("every worker"));
  ASSERT_OK(scheduler_->ChangeState(id, v1::CAMPAIGN_STATE_RUNNING).status());
  Drain(second_);
  ExpectDone(id, CountWhole(*CpuKernel("tally"), {.n = 14, .chunk = 870}));
}

TEST_F(SchedulerTest, ADeviceErrorGivesTheLeaseBackAndIsReported) {
  const CampaignId id = Submit({12});
  v1::ReportRequest report = OffBy(8, first_.ReportAll(Lease(first_)));
  report.set_error("the device fell off the bus");
  ASSERT_OK(Send(report));
  EXPECT_THAT(scheduler_->TakeNotices().back().text, testing::HasSubstr("fell off the bus"));
  Drain(second_);
  ExpectDone(id, Known(12));
}

TEST_F(SchedulerTest, LeasesFromAfterABackupCannotCorruptItsRestore) {
  const CampaignId id = Submit({12});
  const v1::Lease before = Lease(first_);
  Flush();
  const auto [front, back] = Halve(before);
  ASSERT_OK(Send(first_.Report(before, 1, front)));
  const v1::Lease after = Lease(first_);
  scheduler_->TakeChanges();  // The backup lacks these.
  Restart();
  const v1::Lease fresh = Lease(first_);
  EXPECT_NE(fresh.token(), after.token());
  EXPECT_TRUE(absl::IsFailedPrecondition(Send(first_.ReportAll(after))));
  EXPECT_TRUE(absl::IsFailedPrecondition(Send(first_.Report(before, 2, back))));
  ASSERT_OK(Send(first_.ReportAll(fresh)));
  Drain(second_);
  ExpectDone(id, Known(12));
}

TEST_F(SchedulerTest, RefusesMoreCampaignsThanTheLimit) {
  for (size_t i = 0; i < kMaxLiveCampaigns; ++i) Submit({1});
  EXPECT_THAT(std::string(scheduler_->Submit(SubmitRequest({1})).status().message()),
              testing::HasSubstr("limit"));
}

TEST_F(SchedulerTest, RepeatedRequestIdReturnsTheFirstCampaign) {
  v1::SubmitCampaignRequest request = SubmitRequest({9});
  request.set_request_id("'); DROP TABLE campaigns; --");
  const CampaignId id = ValueOf(scheduler_->Submit(request)).id();
  Restart();
  EXPECT_EQ(ValueOf(scheduler_->Submit(request)).id(), id);
  request.mutable_problem()->set_n(10);
  EXPECT_TRUE(absl::IsAlreadyExists(scheduler_->Submit(request).status()));
}

TEST_F(SchedulerTest, ListsComeInPages) {
  for (int n = 1; n <= 5; ++n) Submit({n});
  v1::ListCampaignsRequest request;
  request.set_page_size(2);
  std::vector<int> sizes;
  do {
    const v1::ListCampaignsResponse page = ValueOf(scheduler_->ListCampaigns(request));
    EXPECT_LE(page.campaigns_size(), 2);
    for (const v1::Campaign& campaign : page.campaigns()) sizes.push_back(campaign.problem().n());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  EXPECT_THAT(sizes, ElementsAre(1, 2, 3, 4, 5));
}

TEST_F(SchedulerTest, TheLargestBoardIsSubmittedAsAFewRows) {
  Submit({32});
  // Up to 64 strata for each of its three parts.
  EXPECT_LT(scheduler_->TakeChanges().size(), 200U);
}

}  // namespace
}  // namespace nqueens
