// The real scheduler and store, under a network that loses, repeats, delays and reorders messages,
// with crashes on both sides and a clock that jumps. SIMULATION_SEEDS="FIRST COUNT" picks the runs.
#include <random>
#include <sstream>

#include "server/scheduler/scheduler.h"
#include "tests/support/fake_worker.h"
#include "tests/support/invariant.h"

namespace nqueens {
namespace {

class Simulation {
 public:
  explicit Simulation(uint64_t seed) : random_(seed) {
    problem_ = OneIn(3) ? Problem{8, Method::kSearch} : Problem{9 + Below(3)};
    if (OneIn(3)) problem_ = WithCut(problem_, Cut::kClusters);
    wholes_ = WholesOf(problem_);
    has_liar_ = OneIn(3);
    for (Agent& agent : agents_) agent = {FakeWorker(++last_worker_)};
    Restart();
    ValueOf(scheduler_->Submit(SubmitRequest(problem_, 0, has_liar_ ? 100 : 30 * Below(2))));
    Commit();
  }

  void Run() {
    for (int step = 0; step < 250 && !testing::Test::HasFailure(); ++step) Step();
    FinishCalmly();
    const v1::Campaign campaign = ValueOf(scheduler_->Get(1));
    EXPECT_EQ(campaign.state(), v1::CAMPAIGN_STATE_DONE) << campaign.DebugString();
    EXPECT_EQ(campaign.count(), Known(problem_.n).ToString());
    for (const v1::ReportRequest& report : acknowledged_) {
      EXPECT_TRUE(
          ValueOf(store_->HasReport(report.worker().id(), report.token(), report.sequence())))
          << "an acknowledged report is lost";
    }
  }

 private:
  using Message = std::function<void()>;

  struct Held {
    v1::Lease lease;
    Spans left;
    int64_t reports = 0;
    std::optional<v1::ReportRequest> unanswered;
  };

  struct Agent {
    FakeWorker worker{1};
    std::map<int64_t, Held> held;
    std::set<int64_t> seen;
  };

  int Below(size_t limit) { return static_cast<int>(random_() % limit); }
  bool OneIn(size_t odds) { return Below(odds) == 0; }

  void Restart() {
    scheduler_.emplace(ValueOf(WorkTable::Restore(ValueOf(store_->Load()))),
                       SchedulerOptions{.lease_seconds = 8, .seed = random_()},
                       [this] { return now_; });
  }

  void Commit() {
    const std::vector<Change> changes = scheduler_->TakeChanges();
    if (changes.empty()) return;
    for (const Change& change : changes) {
      const auto* const batch = std::get_if<BatchRecord>(&change);
      if (batch != nullptr && batch->checked != kNoResult) check_tokens_.insert(batch->id);
    }
    ASSERT_OK(store_->Apply(changes));
    ExpectExactCover(*store_, 1, wholes_);
  }

  // Whether the coordinator lives to answer. It may crash before its commit, or after.
  bool Survives() {
    const int fate = Below(60);
    if (fate != 0) Commit();
    if (fate <= 1) Restart();
    return fate > 1;
  }

  void Step() {
    const int choice = Below(100);
    Agent& agent = agents_[Below(agents_.size())];
    if (choice < 52) return Deliver();
    if (choice < 74) return Work(agent);
    if (choice < 84) return AskForWork(agent);
    if (choice < 88) return Beat(agent);
    if (choice < 97) return Tick();
    if (choice < 99) return Operate(agent);
    agent = {FakeWorker(++last_worker_)};
  }

  void Deliver() {
    if (network_.empty()) return;
    const auto place = network_.begin() + Below(network_.size());
    const Message message = *place;
    if (!OneIn(8)) network_.erase(place);
    if (!OneIn(10)) message();
  }

  void AskForWork(Agent& agent) {
    network_.emplace_back([this, &agent, request = agent.worker.LeaseRequest(agent.held.empty())] {
      const v1::LeaseResponse response = ValueOf(scheduler_->Lease(request));
      if (!Survives() || !response.has_lease()) return;
      network_.emplace_back([&agent, id = request.worker().id(), lease = response.lease()] {
        if (agent.worker.identity().id() != id || !agent.seen.insert(lease.token()).second) return;
        agent.held[lease.token()] = {lease, FakeWorker::WorkOf(lease)};
      });
    });
  }

  void Beat(const Agent& agent) {
    for (const auto& [token, held] : agent.held) {
      network_.emplace_back([this, request = agent.worker.Heartbeat(held.lease)] {
        ValueOf(scheduler_->Heartbeat(request));
        Survives();
      });
    }
  }

  v1::ReportRequest CountSome(const Agent& agent, Held& held) {
    const Problem problem = ValueOf(FromMessage(held.lease.problem()));
    std::shared_ptr<const Planner>& planner = planners_[problem.method];
    if (!planner) planner = ValueOf(MakePlanner(problem));
    const auto take = [&] {
      return TakeFront(*planner, WeighAll(*planner, held.left) * (1 + Below(6)) / 4, held.left);
    };
    const Spans done = take();
    const v1::ReportRequest report =
        agent.worker.Report(held.lease, ++held.reports, done, OneIn(4) ? take() : Spans());
    // No two lies are alike: checks cannot catch those that are.
    const bool lies = has_liar_ && &agent == agents_.data() && held.reports == 1 && OneIn(3);
    return lies ? OffBy(++lies_, report) : report;
  }

  void Work(Agent& agent) {
    if (agent.held.empty()) return AskForWork(agent);
    Held& held = std::next(agent.held.begin(), Below(agent.held.size()))->second;
    if (!held.unanswered) held.unanswered = CountSome(agent, held);
    network_.emplace_back([this, &agent, report = *held.unanswered] {
      const absl::Status status = scheduler_->Report(report).status();
      EXPECT_TRUE(status.ok() || absl::IsFailedPrecondition(status) || has_liar_) << status;

      if (!Survives()) return;
      if (status.ok() && !IsCheck(report.token())) acknowledged_.push_back(report);
      network_.emplace_back([&agent, report, status] {
        const auto found = agent.held.find(report.token());
        if (found == agent.held.end() || found->second.reports != report.sequence()) return;
        found->second.unanswered.reset();
        if (!status.ok() || found->second.left.empty()) agent.held.erase(found);
      });
    });
  }

  // Only a whole check leaves a record.
  bool IsCheck(BatchId token) const { return check_tokens_.contains(token); }

  void TakeBackDoubted() {
    if (const std::optional<WorkerRecord> worker = scheduler_->NextDoubted()) {
      ASSERT_OK(scheduler_->TakeBack(*worker, ValueOf(store_->ListDoubted(*worker))));
    }
  }

  void Tick() {
    Commit();
    now_ += OneIn(10) ? (Below(3) - 1) * 1e6 : Below(3);
    TakeBackDoubted();
    scheduler_->Tick();
    Survives();
  }

  void Operate(const Agent& agent) {
    if (OneIn(2)) {
      const auto state = OneIn(4) ? v1::CAMPAIGN_STATE_PAUSED : v1::CAMPAIGN_STATE_RUNNING;
      scheduler_->ChangeState(1, state).IgnoreError();
    } else {
      v1::SetQuarantineRequest request;
      request.set_worker(agent.worker.identity().name());
      request.set_lift(OneIn(2));
      scheduler_->SetQuarantine(request).IgnoreError();
    }
    Survives();
  }

  void FinishCalmly() {
    const std::array<FakeWorker, 2> honest = {FakeWorker(++last_worker_),
                                              FakeWorker(++last_worker_)};
    for (int round = 0; round < 300; ++round) {
      Commit();
      const bool is_done = ValueOf(scheduler_->Get(1)).state() == v1::CAMPAIGN_STATE_DONE;
      if (is_done && !scheduler_->NextDoubted()) return;
      now_ += 2;
      TakeBackDoubted();
      scheduler_->Tick();
      scheduler_->ChangeState(1, v1::CAMPAIGN_STATE_RUNNING).IgnoreError();
      for (const FakeWorker& worker : honest) {
        const v1::LeaseResponse response = ValueOf(scheduler_->Lease(worker.LeaseRequest()));
        if (!response.has_lease()) continue;
        // Its usual claim of a second, however small the batch, would have batches shrink for ever.
        v1::ReportRequest report = worker.ReportAll(response.lease());
        report.set_seconds(0.001);
        ValueOf(scheduler_->Report(report));
      }
    }
  }

  std::mt19937_64 random_;
  Problem problem_;
  Spans wholes_;
  std::map<Method, std::shared_ptr<const Planner>> planners_;
  bool has_liar_ = false;
  uint64_t lies_ = 0;
  Seconds now_ = 0;
  std::unique_ptr<Store> store_ = ValueOf(Store::Open(""));
  std::optional<Scheduler> scheduler_;
  std::array<Agent, 3> agents_;
  WorkerId last_worker_ = 0;
  std::vector<Message> network_;
  std::set<BatchId> check_tokens_;
  std::vector<v1::ReportRequest> acknowledged_;
};

TEST(Simulation, EveryCommitCoversTheCampaignOnceAndTheCountIsExact) {
  const char* const chosen = std::getenv("SIMULATION_SEEDS");
  uint64_t first = 0;
  uint64_t count = 0;
  ASSERT_TRUE(std::istringstream(chosen == nullptr ? "1 400" : chosen) >> first >> count);
  for (uint64_t seed = first; seed < first + count && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Simulation(seed).Run();
  }
}

TEST(Simulation, ACampaignThatWasCutIntoSliversStillEnds) {
  for (const uint64_t seed : {1100, 13166}) Simulation(seed).Run();
}

}  // namespace
}  // namespace nqueens
