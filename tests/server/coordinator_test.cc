#include "server/coordinator.h"

#include "gmock/gmock.h"
#include "tests/support/fake_worker.h"
#include "tests/support/temp_folder.h"

namespace nqueens {
namespace {

using testing::HasSubstr;

class CoordinatorTest : public testing::Test {
 protected:
  absl::StatusOr<std::unique_ptr<Coordinator>> Open() { return Coordinator::Open(path_, {}); }

  void ExpectRefusedAndUntouched(const std::string& cause) {
    const std::string before = folder_.Read("count.db");
    EXPECT_THAT(std::string(Open().status().message()), HasSubstr(cause));
    EXPECT_TRUE(folder_.Read("count.db") == before);
  }

  TempFolder folder_;
  std::string path_ = folder_.File("count.db");
};

TEST_F(CoordinatorTest, RepeatOfAFinalReportSucceedsAfterARestart) {
  const FakeWorker worker(1);
  auto coordinator = ValueOf(Open());
  const v1::Lease lease = ValueOf(coordinator->Transact([&](Scheduler& scheduler) {
                            ValueOf(scheduler.Submit(SubmitRequest({10})));
                            return scheduler.Lease(worker.LeaseRequest());
                          })).lease();
  EXPECT_FALSE(ValueOf(coordinator->Report(worker.ReportAll(lease))).repeated());
  coordinator = nullptr;
  coordinator = ValueOf(Open());
  EXPECT_TRUE(ValueOf(coordinator->Report(worker.ReportAll(lease))).repeated());
  EXPECT_TRUE(
      absl::IsFailedPrecondition(coordinator->Report(FakeWorker(2).ReportAll(lease)).status()));
  EXPECT_EQ(ValueOf(coordinator->Transact([](Scheduler& each) { return each.Get(1); })).count(),
            "724");
}

TEST_F(CoordinatorTest, ManyThreadsShareCommitsWhileABackupIsMade) {
  const auto coordinator = ValueOf(Open());
  std::vector<std::jthread> threads;
  for (int id = 1; id <= 8; ++id) {
    threads.emplace_back([&, worker = FakeWorker(id)] {
      for (int i = 0; i < 10; ++i) {
        ValueOf(coordinator->Transact(
            [](Scheduler& each) { return each.Submit(SubmitRequest({.n = 8, .row_set = 15})); }));
        const v1::LeaseResponse leased = ValueOf(coordinator->Transact(
            [&](Scheduler& each) { return each.Lease(worker.LeaseRequest()); }));
        ValueOf(coordinator->Report(worker.ReportAll(leased.lease())));
      }
    });
  }
  std::string copy;
  ASSERT_OK(
      coordinator->Backup([&](const std::string& bytes) { return !copy.append(bytes).empty(); }));
  threads.clear();
  folder_.Write("copy.db", copy);
  ASSERT_OK(Coordinator::Open(folder_.File("copy.db"), {}).status());
  for (CampaignId id = 1; id <= 80; ++id) {
    coordinator->AwaitChange(id, v1::CAMPAIGN_STATE_RUNNING, absl::Minutes(1));
    EXPECT_EQ(ValueOf(coordinator->Transact([&](Scheduler& each) { return each.Get(id); })).state(),
              v1::CAMPAIGN_STATE_DONE);
  }
}

TEST_F(CoordinatorTest, RefusesATextFile) {
  folder_.Write("count.db", "my notes");
  ExpectRefusedAndUntouched("not an nqueens database");
}

TEST_F(CoordinatorTest, RefusesAnotherProgramsDatabase) {
  ASSERT_OK(ValueOf(Sqlite::Open(path_)).RunScript("CREATE TABLE songs (title)"));
  ExpectRefusedAndUntouched("not an nqueens database");
}

TEST_F(CoordinatorTest, RefusesANewerSchema) {
  ASSERT_OK(Open().status());
  ASSERT_OK(ValueOf(Sqlite::Open(path_)).RunScript("PRAGMA user_version = 999"));
  ExpectRefusedAndUntouched("upgrade nqueens");
}

TEST_F(CoordinatorTest, RefusesADamagedFile) {
  ASSERT_OK(Open().status());
  std::string bytes = folder_.Read("count.db");
  folder_.Write("count.db", bytes.replace(4096, 64, 64, '\xFF'));
  ExpectRefusedAndUntouched("damaged");
}

}  // namespace
}  // namespace nqueens
