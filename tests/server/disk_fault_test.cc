#include "server/coordinator.h"
#include "tests/support/fake_worker.h"
#include "tests/support/faulty_disk.h"
#include "tests/support/invariant.h"
#include "tests/support/temp_folder.h"

namespace nqueens {
namespace {

// Counts N=10 in a dozen reports, and notes those that were acknowledged.
absl::Status CountTen(Coordinator& coordinator, std::vector<v1::ReportRequest>& acknowledged) {
  const FakeWorker worker(1);
  v1::SubmitCampaignRequest request = SubmitRequest({10});
  request.set_request_id("once");
  RETURN_IF_ERROR(
      coordinator.Transact([&](Scheduler& each) { return each.Submit(request); }).status());
  for (int reports = 0;; ++reports) {
    ASSIGN_OR_RETURN(const v1::LeaseResponse response, coordinator.Transact([&](Scheduler& each) {
      return each.Lease(worker.LeaseRequest());
    }));
    if (!response.has_lease()) return absl::OkStatus();
    const auto [front, back] = FakeWorker::Halve(response.lease());
    const v1::ReportRequest report = reports < 4 ? worker.Report(response.lease(), 1, front, back)
                                                 : worker.ReportAll(response.lease());
    RETURN_IF_ERROR(coordinator.Report(report).status());
    acknowledged.push_back(report);
  }
}

constexpr std::array kFaultNames = {"PowerCut", "FullDisk", "FailingSync"};

class DiskFaultTest : public testing::TestWithParam<FaultyDisk::Fault> {};

TEST_P(DiskFaultTest, NoAcknowledgedReportIsLostWhereverTheFaultStrikes) {
  const TempFolder folder;
  const std::string path = folder.File("count.db");
  const auto open = [&] {
    return Coordinator::Open(path, {.reclaim_leases = true}, FaultyDisk::kName);
  };
  std::mt19937 random(1);
  int operations = 0;
  for (bool has_struck = true; has_struck; ++operations) {
    SCOPED_TRACE(operations);
    FaultyDisk disk;
    disk.FailAfter(GetParam(), operations);
    std::vector<v1::ReportRequest> acknowledged;
    if (const auto failing = open(); failing.ok()) {
      has_struck = !CountTen(**failing, acknowledged).ok();
      const auto read = (*failing)->Transact([](Scheduler& each) { return each.Get(1); });
      if (has_struck) {
        EXPECT_TRUE(absl::IsUnavailable(read.status())) << "it must stop rather than lie";
        EXPECT_FALSE((*failing)->health().ok());
      }
    }
    disk.Reboot(random);
    auto mended = ValueOf(open());
    for (const v1::ReportRequest& report : acknowledged) {
      ASSERT_TRUE(ValueOf(mended->Report(report)).repeated());
    }
    ASSERT_OK(CountTen(*mended, acknowledged));
    mended->AwaitChange(1, v1::CAMPAIGN_STATE_RUNNING, absl::Minutes(1));
    const v1::Campaign campaign =
        ValueOf(mended->Transact([](Scheduler& each) { return each.Get(1); }));
    ASSERT_EQ(campaign.state(), v1::CAMPAIGN_STATE_DONE);
    ASSERT_EQ(campaign.count(), "724");
    mended = nullptr;
    ExpectExactCover(*ValueOf(Store::Open(path, FaultyDisk::kName)), 1, WholesOf({10}));
  }
  EXPECT_GT(operations, 12);
}

INSTANTIATE_TEST_SUITE_P(Each, DiskFaultTest,
                         testing::Values(FaultyDisk::Fault::kPowerCut, FaultyDisk::Fault::kFull,
                                         FaultyDisk::Fault::kFailingSync),
                         [](const auto& each) { return kFaultNames[each.index]; });

}  // namespace
}  // namespace nqueens
