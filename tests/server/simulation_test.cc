// The real scheduler and store, under a network that loses, repeats, delays and reorders messages,
// with crashes on both sides and a clock that jumps. SIMULATION_SEEDS="FIRST COUNT" picks the runs.
#include <random>
#include <sstream>

#include "server/scheduler/scheduler.h"
#include "tests/support/chores.h"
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
    if (OneIn(2)) lying_ = OneIn(2) ? Lying::kAlways : Lying::kRarely;
    for (Agent& agent : agents_) Reboot(agent);
    Restart();
    ValueOf(scheduler_->Submit(
        SubmitRequest(problem_, 0, has_liar() ? 30 + 70 * Below(2) : 30 * Below(2))));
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

  // Of the first agent. One that always lies is true to itself: it adds 8 with any kernel.
  enum class Lying : uint8_t { kNever, kRarely, kAlways };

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

  bool has_liar() const { return lying_ != Lying::kNever; }

  // A new process, with a new name, on the same device.
  void Reboot(Agent& agent) {
    agent = {FakeWorker(++last_worker_, "", "device " + std::to_string(&agent - agents_.data()))};
  }

  v1::ReportRequest AsTheLiarHasIt(const v1::ReportRequest& report) {
    if (lying_ == Lying::kAlways && report.done().spans_size() > 0) return OffBy(8, report);
    return lying_ == Lying::kRarely && OneIn(5) ? OffBy(++lies_, report) : report;
  }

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
    Reboot(agent);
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
    return &agent == agents_.data() ? AsTheLiarHasIt(report) : report;
  }

  void Work(Agent& agent) {
    if (agent.held.empty()) return AskForWork(agent);
    Held& held = std::next(agent.held.begin(), Below(agent.held.size()))->second;
    if (!held.unanswered) held.unanswered = CountSome(agent, held);
    network_.emplace_back([this, &agent, report = *held.unanswered] {
      const absl::Status status = scheduler_->Report(report).status();
      EXPECT_TRUE(status.ok() || absl::IsFailedPrecondition(status) || has_liar()) << status;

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

  // What the coordinator does with the store before each tick.
  void Reopen() {
    if (const std::optional<WorkerRecord> worker = scheduler_->NextDoubted()) {
      ASSERT_OK(scheduler_->TakeBack(*worker, ValueOf(store_->ListDoubted(*worker))));
    }
    Commit();
    AddUpFinished(*scheduler_, *store_);
    for (const SuspectQuery& query : scheduler_->Repairs()) {
      ASSERT_OK(scheduler_->Recheck(query.campaign, ValueOf(store_->ListSuspects(query))));
    }
  }

  void Tick() {
    Commit();
    now_ += OneIn(10) ? (Below(3) - 1) * 1e6 : Below(3);
    Reopen();
    scheduler_->Tick();
    Survives();
  }

  void Operate(const Agent& agent) {
    if (OneIn(2)) {
      const auto state = OneIn(4) ? v1::CAMPAIGN_STATE_PAUSED : v1::CAMPAIGN_STATE_RUNNING;
      // To resume a failed count with only a liar at hand would be to let it stand.
      if (!HasEnded(ValueOf(scheduler_->Get(1)).state()))
        ValueOf(scheduler_->ChangeState(1, state));
    } else {
      v1::SetQuarantineRequest request;
      request.set_worker(agent.worker.identity().name());
      request.set_lift(OneIn(2));
      scheduler_->SetQuarantine(request).IgnoreError();
    }
    Survives();
  }

  void WorkCalmly(const FakeWorker& worker, bool is_honest) {
    const v1::LeaseResponse response = ValueOf(scheduler_->Lease(worker.LeaseRequest()));
    EXPECT_TRUE(!is_honest || response.quarantine().empty()) << "an honest worker is quarantined";
    if (!response.has_lease()) return;
    // Its usual claim of a second, however small the batch, would have batches shrink for ever.
    v1::ReportRequest report = worker.ReportAll(response.lease());
    report.set_seconds(0.001);
    if (is_honest || !scheduler_->Report(AsTheLiarHasIt(report)).ok())
      ValueOf(scheduler_->Report(report));
  }

  // One honest worker comes, and the liar stays. After the first round, an operator only retries
  // work that the storm has set aside.
  void FinishCalmly() {
    const FakeWorker honest(++last_worker_);
    const FakeWorker referee = FakeWorker::Referee(++last_worker_);
    for (int round = 0; round < 600; ++round) {
      if (OneIn(10)) Reboot(agents_[0]);
      WorkCalmly(honest, true);
      if (has_liar()) WorkCalmly(agents_[0].worker, false);
      if (scheduler_->NeedsReferee()) WorkCalmly(referee, true);
      Commit();
      const v1::Campaign campaign = ValueOf(scheduler_->Get(1));
      if (campaign.state() == v1::CAMPAIGN_STATE_DONE && !scheduler_->NextDoubted()) return;
      if (round == 0 || campaign.stuck() > 0)
        scheduler_->ChangeState(1, v1::CAMPAIGN_STATE_RUNNING).IgnoreError();
      now_ += 2;
      Commit();
      Reopen();
      scheduler_->Tick();
    }
  }

  std::mt19937_64 random_;
  Problem problem_;
  Spans wholes_;
  std::map<Method, std::shared_ptr<const Planner>> planners_;
  Lying lying_ = Lying::kNever;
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

TEST(Simulation, WhatALiarConfirmedWhileAloneIsCheckedAgain) { Simulation(5379).Run(); }

TEST(Simulation, ADisputeOutlastsMistakenQuarantines) { Simulation(65936).Run(); }

TEST(Simulation, ACampaignThatWasCutIntoSliversStillEnds) {
  for (const uint64_t seed : {1100, 13166}) Simulation(seed).Run();
}

}  // namespace
}  // namespace nqueens
