#include "tests/support/invariant.h"
#include "tests/support/scheduler_fixture.h"

namespace nqueens {
namespace {

class VerificationTest : public SchedulerFixture {
 protected:
  void TakeBackDoubted() {
    while (const std::optional<WorkerRecord> worker = scheduler_->NextDoubted()) {
      Flush();
      ASSERT_OK(scheduler_->TakeBack(*worker, ValueOf(store_->ListDoubted(*worker))));
    }
  }

  // Takes a lease, and counts a sliver of new work or all of a check. False if there was none.
  bool WorkOnce(const FakeWorker& worker, uint64_t error = 0) {
    const v1::Lease lease = Lease(worker);
    if (lease.token() == 0) return false;
    const auto planner = ValueOf(MakePlanner(ValueOf(FromMessage(lease.problem()))));
    Spans rest = FakeWorker::WorkOf(lease);
    const bool is_check = !seen_.insert({lease.problem().method(), rest.front().begin}).second;
    const Spans done =
        TakeFront(*planner, planner->Weigh(planner->Whole()) / (is_check ? 0.5 : 60), rest);
    // A lie that the work cannot explain is refused at once.
    if (!Send(OffBy(error, worker.Report(lease, 1, done, rest))).ok()) {
      EXPECT_TRUE(error != 0 && Send(worker.Report(lease, 1, done, rest)).ok());
    }
    return true;
  }

  void Finish(CampaignId id, std::initializer_list<const FakeWorker*> workers) {
    for (int round = 0; round < 1000 && !HasEnded(Get(id).state()); ++round) {
      for (const FakeWorker* worker : workers) Drain(*worker);
      TakeBackDoubted();
      Pass(1);
    }
  }

  std::string QuarantineOf(const FakeWorker& worker) {
    return ValueOf(scheduler_->Lease(worker.LeaseRequest())).quarantine();
  }

  absl::Status SetQuarantine(const FakeWorker& worker, bool lift) {
    v1::SetQuarantineRequest request;
    request.set_worker(worker.identity().name());
    request.set_lift(lift);
    return scheduler_->SetQuarantine(request).status();
  }

  std::vector<ResultRecord> Results(CampaignId id) {
    Flush();
    return ValueOf(store_->ListResults(id, 0, INT64_MAX));
  }

  FakeWorker third_{3};
  std::set<std::pair<v1::Method, Key>> seen_;
};

TEST_F(VerificationTest, ACheckUsesAnotherKernelOnAnotherWorkerAndHoldsTheCampaignOpen) {
  Lease(second_);
  const CampaignId id = Submit({12}, 0, 100);
  Drain(first_);
  EXPECT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_RUNNING);
  EXPECT_EQ(Get(id).checks().open(), 3);
  Restart();
  Drain(second_);
  ExpectDone(id, Known(12));
  for (const ResultRecord& result : Results(id)) {
    ASSERT_EQ(result.checks.size(), 1U);
    EXPECT_NE(result.checks[0].kernel, result.run.kernel);
    EXPECT_NE(result.checks[0].worker, result.run.worker);
  }
}

TEST_F(VerificationTest, ALoneWorkerChecksItselfWithAnotherKernel) {
  const CampaignId id = Submit({10, Method::kSearch}, 0, 100);
  Drain(first_);
  ExpectDone(id, Known(10));
  for (const ResultRecord& result : Results(id))
    EXPECT_NE(result.checks.at(0).kernel, result.run.kernel);
}

TEST_F(VerificationTest, ANewWorkerIsCheckedMoreUntilItHasEarnedTrust) {
  const CampaignId id = Submit({14}, 0, 2);
  while (WorkOnce(first_)) continue;
  ExpectDone(id, Known(14));
  const std::vector<ResultRecord> results = Results(id);
  EXPECT_EQ(results.front().standing, v1::STANDING_CONFIRMED);
  EXPECT_GE(Get(id).checks().confirmed(), 3);
  EXPECT_LT(Get(id).checks().confirmed(), std::ssize(results) / 5);
}

TEST_F(VerificationTest, AThirdRunDecidesWhetherTheAuthorOrTheCheckerIsWrong) {
  for (const bool is_author_wrong : {true, false}) {
    const int64_t base = is_author_wrong ? 10 : 20;
    const FakeWorker author(base), checker(base + 1), judge(base + 2);
    const CampaignId id = Submit({12}, 0, 100);
    ASSERT_OK(Send(OffBy(is_author_wrong ? 8 : 0, author.ReportAll(Lease(author)))));
    ASSERT_OK(Send(OffBy(is_author_wrong ? 0 : 8, checker.ReportAll(Lease(checker)))));
    EXPECT_EQ(Get(id).checks().disputed(), 1);
    Finish(id, {&judge, &checker, &author});
    ExpectDone(id, Known(12));
    EXPECT_EQ(QuarantineOf(author).empty(), !is_author_wrong);
    EXPECT_EQ(QuarantineOf(checker).empty(), is_author_wrong);
    EXPECT_EQ(QuarantineOf(judge), "");
    EXPECT_EQ(Get(id).checks().disagreements(), 1);
  }
}

TEST_F(VerificationTest, AWorkerThatIsWrongOnceInTwentyIsCaughtAndTheTotalIsExact) {
  const CampaignId id = Submit({14}, 0, 100);
  for (int results = 1; WorkOnce(first_, results % 20 == 0 ? 8 : 0); ++results) WorkOnce(second_);
  Finish(id, {&second_, &third_, &first_});
  ExpectDone(id, Known(14));
  EXPECT_THAT(QuarantineOf(first_), testing::HasSubstr("was wrong"));
  Flush();
  ExpectExactCover(*store_, id, WholesOf({14}));
}

TEST_F(VerificationTest, AQuarantineTakesBackUncheckedResultsEvenOfAFinishedCampaign) {
  const Problem slice = {.n = 14, .chunk = 870};
  const CampaignId id = Submit(slice);
  const v1::ReportRequest right = first_.ReportAll(Lease(first_));
  ASSERT_OK(Send(OffBy(8, right)));
  EXPECT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_DONE);
  ASSERT_OK(SetQuarantine(first_, false));
  Restart();
  TakeBackDoubted();
  EXPECT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_RUNNING);
  EXPECT_EQ(Lease(first_).token(), 0);
  EXPECT_NE(QuarantineOf(FakeWorker(99, first_.identity().name())), "") << "a restart is no escape";
  ASSERT_OK(SetQuarantine(first_, true));
  Drain(first_);
  ExpectDone(id, *Count::Parse(right.count()));
  EXPECT_EQ(Get(id).checks().taken_back(), 1);
  EXPECT_TRUE(absl::IsNotFound(SetQuarantine(third_, false)));
}

TEST_F(VerificationTest, AnUncheckedWrongTotalFailsTheCampaign) {
  const CampaignId id = Submit({12});
  ASSERT_OK(Send(OffBy(8, first_.ReportAll(Lease(first_)))));
  Drain(first_);
  EXPECT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_FAILED);
  EXPECT_THAT(Get(id).failure(), testing::HasSubstr("DIFFERS FROM THE PUBLISHED 14200"));
}

}  // namespace
}  // namespace nqueens
