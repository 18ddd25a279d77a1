// Seeded histories of one count: shards of any number, stops, rests and imports into a real
// scheduler.
#include "ledger/pool.h"

#include <fstream>
#include <random>

#include "ledger/writer.h"
#include "server/scheduler/scheduler.h"
#include "tests/support/fake_worker.h"
#include "tests/support/invariant.h"
#include "tests/support/temp_folder.h"

namespace nqueens {
namespace {

class PoolingSimulation {
 public:
  explicit PoolingSimulation(uint64_t seed) : random_(seed) {
    problem_ = Below(3) == 0 ? Problem{8, Method::kSearch}
                             : WithCut({10 + Below(2)}, static_cast<Cut>(Below(3)));
  }

  void Run() {
    for (int turns = Below(6); turns > 0; --turns)
      Below(3) == 0 ? RunFleet(false) : RunShards(Below(2) == 0, false);
    Below(2) == 0 ? RunFleet(true) : RunShards(true, true);
    const Selection all = Select(*Gather());
    ASSERT_TRUE(all.is_whole());
    EXPECT_EQ(ValueOf(Conclude(problem_, all.sums)).count, Known(problem_.n));
  }

 private:
  int Below(int limit) { return static_cast<int>(random_() % limit); }

  std::unique_ptr<Pool> Gather() {
    std::ranges::shuffle(paths_, random_);
    auto pool = std::make_unique<Pool>(std::vector<std::string>());
    EXPECT_TRUE(pool->AddAll(paths_).ok());
    return pool;
  }
  Selection Select(Pool& pool) { return ValueOf(pool.Select(problem_)); }

  void Save(const std::vector<v1::Result>& results, const v1::Campaign& campaign,
            std::optional<Portion> shard) {
    std::ofstream file(paths_.emplace_back(folder_.File(std::to_string(paths_.size()))));
    LedgerWriter writer(
        [&](const std::string& line) {
          return file << line ? absl::OkStatus() : absl::DataLossError("");
        },
        campaign, shard);
    for (const v1::Result& result : results) ASSERT_OK(writer.Add(result));
    ASSERT_OK(shard && Below(2) == 0 ? writer.Begin() : writer.End());
  }

  void RunShards(bool from_earlier, bool to_the_end) {
    const Selection earlier = Select(*Gather());
    const int shards = 1 + Below(4);
    for (int index = 0; index < shards; ++index) {
      const Portion shard = {index, shards, from_earlier && shards > 1};
      std::vector<v1::Result> results;
      for (int part = 0; const LocalPart& done : earlier.parts) {
        Spans work = ShardOf(*done.planner, index, shards, shard.is_rest);
        if (from_earlier) work = Subtract(work, done.work);
        const std::unique_ptr<Kernel> kernel = cpu_.BestFor(done.problem)->make();
        while (!work.empty() && (to_the_end || Below(5) > 0)) {
          const Spans some =
              TakeFront(*done.planner, WeighAll(*done.planner, work) * (1 + Below(5)) / 4, work);
          v1::Result& result = results.emplace_back();
          result.set_id(std::ssize(results));
          result.set_part(part);
          *result.mutable_work() = ToMessage(some);
          result.mutable_run()->set_count(CountSpans(*kernel, done.problem, some).ToString());
        }
        ++part;
      }
      Save(results, RunningCampaign(problem_, Count()), shard);
    }
  }

  void RunFleet(bool to_the_end) {
    const std::unique_ptr<Store> store = ValueOf(Store::Open(""));
    std::optional<Scheduler> scheduler;
    const auto commit_and_restart = [&] {
      if (scheduler) {
        ASSERT_OK(store->Apply(scheduler->TakeChanges()));
        ExpectExactCover(*store, 1, WholesOf(problem_));
      }
      scheduler.emplace(ValueOf(WorkTable::Restore(ValueOf(store->Load()))),
                        SchedulerOptions{.seed = random_()}, [] { return 0.0; });
    };
    commit_and_restart();
    v1::SubmitCampaignRequest request = SubmitRequest(problem_, 0, 30 * Below(2));
    request.set_paused(true);
    ValueOf(scheduler->Submit(request));
    const std::unique_ptr<Pool> pool = Gather();
    ASSERT_OK(pool->ForEach(Select(*pool), [&](const v1::Result& result) {
      v1::ImportResultsRequest import;
      import.set_campaign_id(1);
      *import.add_results() = result;
      if (Below(8) == 0) return absl::OkStatus();
      ValueOf(scheduler->Import(import));
      EXPECT_TRUE(absl::IsFailedPrecondition(scheduler->Import(import).status()));
      if (Below(4) == 0) commit_and_restart();
      return absl::OkStatus();
    }));
    ValueOf(scheduler->ChangeState(1, v1::CAMPAIGN_STATE_RUNNING));
    for (const FakeWorker worker(1); to_the_end || Below(3) > 0;) {
      const v1::LeaseResponse response = ValueOf(scheduler->Lease(worker.LeaseRequest()));
      if (!response.has_lease()) break;
      ValueOf(scheduler->Report(worker.ReportAll(response.lease())));
    }
    commit_and_restart();
    std::vector<v1::Result> results;
    for (const ResultRecord& result : ValueOf(store->ListResults(1, 0, INT64_MAX)))
      results.push_back(scheduler->View(result));
    Save(results, ValueOf(scheduler->Get(1)), std::nullopt);
  }

  std::mt19937_64 random_;
  Problem problem_;
  Device cpu_ = CpuDevice(1, {});
  TempFolder folder_;
  std::vector<std::string> paths_;
};

TEST(Simulation, AnyMixOfDealingsStopsAndImportsEndsWithAnExactCover) {
  for (uint64_t seed = 1; seed <= 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    PoolingSimulation(seed).Run();
  }
}

}  // namespace
}  // namespace nqueens
