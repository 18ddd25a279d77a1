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

  void Tend() {
    TakeBackDoubted();
    Flush();
    AddUpFinished(*scheduler_, *store_);
    for (const SuspectQuery& query : scheduler_->Repairs()) {
      ASSERT_OK(scheduler_->Recheck(query.campaign, ValueOf(store_->ListSuspects(query))));
    }
    Pass(1);
  }

  void DrainWrongly(const FakeWorker& worker, uint64_t error) {
    for (v1::Lease lease = Lease(worker); lease.token() != 0; lease = Lease(worker)) {
      const v1::ReportRequest right = worker.ReportAll(lease);
      ASSERT_OK(Send(OffBy(lease.problem().method() == v1::METHOD_COLOR ? error : 0, right)));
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
      if (scheduler_->NeedsReferee()) Drain(referee_);
      Tend();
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
  FakeWorker referee_ = FakeWorker::Referee(4);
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

TEST_F(VerificationTest, AResultFallsWithItsAuthorAndItsOnlyCheckerInEitherOrder) {
  for (const bool is_author_first : {true, false}) {
    const FakeWorker author(is_author_first ? 10 : 20), checker(is_author_first ? 11 : 21);
    const CampaignId id = Submit({.n = 14, .chunk = 870}, 0, 100);
    const v1::ReportRequest right = author.ReportAll(Lease(author));
    ASSERT_OK(Send(OffBy(8, right)));
    ASSERT_OK(Send(OffBy(8, checker.ReportAll(Lease(checker)))));
    ASSERT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_DONE);
    for (const bool is_author : {is_author_first, !is_author_first}) {
      ASSERT_OK(SetQuarantine(is_author ? author : checker, false));
      TakeBackDoubted();
    }
    EXPECT_EQ(Get(id).checks().confirmed(), 0);
    Finish(id, {&first_, &second_});
    ExpectDone(id, *Count::Parse(right.count()));
  }
}

TEST_F(VerificationTest, WhatAQuarantinedWorkerAloneConfirmedIsCheckedAgain) {
  const CampaignId id = Submit({.n = 14, .chunk = 870}, 0, 100);
  const v1::ReportRequest right = first_.ReportAll(Lease(first_));
  ASSERT_OK(Send(right));
  ASSERT_OK(Send(third_.ReportAll(Lease(third_))));
  ASSERT_OK(SetQuarantine(third_, false));
  TakeBackDoubted();
  EXPECT_EQ(Get(id).checks().open(), 1);
  Finish(id, {&second_});
  ExpectDone(id, *Count::Parse(right.count()));
  EXPECT_EQ(Get(id).checks().taken_back(), 0);
}

TEST_F(VerificationTest, AnUncheckedWrongTotalFailsTheCampaign) {
  const CampaignId id = Submit({12});
  ASSERT_OK(Send(OffBy(8, first_.ReportAll(Lease(first_)))));
  Drain(first_);
  EXPECT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_FAILED);
  EXPECT_THAT(Get(id).failure(), testing::HasSubstr("DIFFERS FROM THE PUBLISHED 14200"));
  ValueOf(scheduler_->ChangeState(id, v1::CAMPAIGN_STATE_RUNNING));
  Restart();
  EXPECT_TRUE(Get(id).repairing());
  Finish(id, {&second_});
  ExpectDone(id, Known(12));
  EXPECT_EQ(Get(id).note(), "");
  EXPECT_NE(QuarantineOf(first_), "");
}

TEST_F(VerificationTest, ARepairStartsWithTheLeastTrustedAndStopsWhenTheCountHolds) {
  const CampaignId trial = Submit({12}, 0, 100);
  Finish(trial, {&first_});
  seen_.clear();
  const CampaignId id = Submit({14});
  for (int i = 0; i < 30; ++i) WorkOnce(first_);
  WorkOnce(second_, 8);
  while (WorkOnce(first_)) continue;
  ASSERT_EQ(Get(id).state(), v1::CAMPAIGN_STATE_FAILED);
  ValueOf(scheduler_->ChangeState(id, v1::CAMPAIGN_STATE_RUNNING));
  Finish(id, {&first_, &third_});
  ExpectDone(id, Known(14));
  EXPECT_LT(Get(id).checks().confirmed(), std::ssize(Results(id)) / 2);
}

TEST_F(VerificationTest, ACountThatWasCheckedInFullStandsOnlyByOrderAndNeverAgainstSymmetry) {
  for (const uint64_t error : {8, 1}) {
    const CampaignId id = Submit({12}, 0, 2);
    for (const auto expected : {v1::CAMPAIGN_STATE_FAILED,
                                error == 8 ? v1::CAMPAIGN_STATE_DONE : v1::CAMPAIGN_STATE_FAILED}) {
      ValueOf(scheduler_->ChangeState(id, v1::CAMPAIGN_STATE_RUNNING));
      for (int round = 0; round < 20; ++round) {
        DrainWrongly(first_, error);
        Tend();
      }
      EXPECT_EQ(Get(id).state(), expected);
    }
    EXPECT_THAT(error == 8 ? Get(id).note() : Get(id).failure(),
                testing::HasSubstr(error == 8 ? "MAY BE WRONG" : "twice"));
  }
}

TEST_F(VerificationTest, OneHonestWorkerAndTheRefereeOutlastAConsistentLiar) {
  for (const bool is_liar_first : {true, false}) {
    const FakeWorker liar(is_liar_first ? 10 : 20), honest(is_liar_first ? 11 : 21);
    const CampaignId id = Submit({12}, 0, 2);
    for (int round = 0; round < 30; ++round) {
      // Alone at first, the liar confirms its own results.
      if (is_liar_first || round > 0) DrainWrongly(liar, 8);
      if (const v1::Lease lease = Lease(honest); lease.token() != 0) {
        ASSERT_OK(Send(honest.ReportAll(lease)));
      }
      if (!is_liar_first && round == 0) Lease(liar, false);
      if (scheduler_->NeedsReferee()) Drain(referee_);
      Tend();
    }
    Finish(id, {&honest});
    ExpectDone(id, Known(12));
    EXPECT_EQ(QuarantineOf(honest), "");
    EXPECT_TRUE(!is_liar_first || !QuarantineOf(liar).empty());
  }
}

TEST_F(VerificationTest, AQuarantineFollowsTheHardwareThroughRestartsButSparesANeighbor) {
  const FakeWorker before(10, "node-100", "node cpu"), culprit(11, "node-101", "node cpu"),
      beside(12, "node-102", "node cpu"), after(13, "node-103", "node cpu");
  Lease(before);
  for (int i = 0; i < 2; ++i) {
    Pass(1);
    Lease(culprit);
    Lease(beside);
  }
  ASSERT_OK(SetQuarantine(culprit, false));
  Restart();
  for (const FakeWorker& worker : {before, culprit, after}) EXPECT_NE(QuarantineOf(worker), "");
  EXPECT_EQ(QuarantineOf(beside), "");
  ASSERT_OK(SetQuarantine(after, true));
  EXPECT_EQ(QuarantineOf(FakeWorker(14, "node-104", "node cpu")), "");
}

TEST_F(VerificationTest, ADeviceThatCatchesItselfIsQuarantinedAndItsResultsAreRedone) {
  const CampaignId id = Submit({14});
  WorkOnce(first_);
  v1::ReportRequest report = first_.Report(Lease(first_), 1, {});
  report.set_error("a table changed in memory");
  report.set_faulty(true);
  ASSERT_OK(Send(report));
  EXPECT_EQ(QuarantineOf(first_), report.error());
  TakeBackDoubted();
  Finish(id, {&second_});
  ExpectDone(id, Known(14));
  EXPECT_EQ(Get(id).checks().taken_back(), 1);
}

TEST_F(VerificationTest, ASliverEarnsNoTrustSoRealWorkIsCheckedToo) {
  const CampaignId id = Submit({14}, 0, 0.001);
  const v1::Lease lease = Lease(first_);
  Spans rest = FakeWorker::WorkOf(lease);
  const Spans sliver = TakeFront(*ValueOf(MakePlanner({14})), 0, rest);
  ASSERT_OK(Send(first_.Report(lease, 1, sliver, rest)));
  ASSERT_OK(Send(second_.ReportAll(Lease(second_))));
  EXPECT_EQ(Get(id).checks().confirmed(), 1);
  EXPECT_EQ(ValueOf(scheduler_->ListWorkers({})).workers(0).confirmed(), 0);
  while (Get(id).progress() < 0.1 && Get(id).checks().open() == 0)
    ASSERT_OK(Send(first_.ReportAll(Lease(first_))));
  EXPECT_EQ(Get(id).checks().open(), 1);
}

TEST_F(VerificationTest, StemsChecksItselfByAnotherPlanAndTallyTakesAShareAndTheDisputes) {
  const CampaignId id = Submit(WithCut({15}, Cut::kClusters), 0, 100);
  while (WorkOnce(first_)) continue;
  ExpectDone(id, Known(15));
  std::map<std::string, int> checks;
  for (const ResultRecord& result : Results(id)) ++checks[result.checks.at(0).kernel];
  EXPECT_GT(checks["tally"], 0);
  EXPECT_GT(checks["stems-recount"], 10 * checks["tally"]);

  Submit(WithCut({12}, Cut::kClusters), 0, 100);
  ASSERT_OK(Send(OffBy(8, first_.ReportAll(Lease(first_)))));
  ASSERT_OK(Send(second_.ReportAll(Lease(second_))));
  EXPECT_EQ(Lease(third_).kernel(), "tally");
}

}  // namespace
}  // namespace nqueens
