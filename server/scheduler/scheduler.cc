#include "server/scheduler/scheduler.h"

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"
#include "server/limits.h"
#include "server/scheduler/findings.h"
#include "server/scheduler/imports.h"

namespace nqueens {
namespace {

constexpr Seconds kElapsedSaveInterval = 5;

}  // namespace

Scheduler::Scheduler(WorkTable work, const SchedulerOptions& options, Clock clock)
    : work_(std::move(work)),
      time_(std::move(clock), options.lease_seconds),
      random_(~options.seed),
      fleet_(work_, time_, notices_, options.tag_of),
      checks_(work_, fleet_, rates_, time_, notices_, options.seed) {
  // The database may be a restored backup, and workers may hold tokens from after it was made.
  work_.SkipTokens(std::uniform_int_distribution<BatchId>(1 << 20, BatchId{1} << 40)(random_));
  if (!options.reclaim_leases) return;
  for (const auto& [id, worker] : work_.workers()) work_.ReclaimAll(id);
}

absl::StatusOr<v1::Campaign> Scheduler::Submit(const v1::SubmitCampaignRequest& request) {
  AdvanceClock();
  RETURN_IF_ERROR(CheckText("the request id", request.request_id(), kMaxNameBytes));
  CampaignRecord record;
  ASSIGN_OR_RETURN(record.problem, FromSubmission(request.problem()));
  record.request_id = request.request_id();
  record.uid = absl::StrCat(absl::Hex(random_(), absl::kZeroPad16));
  record.priority = request.priority();
  if (request.paused()) record.state = v1::CAMPAIGN_STATE_PAUSED;
  record.verify_percent =
      request.has_verify_percent() ? request.verify_percent() : kDefaultVerifyPercent;
  RETURN_IF_ERROR(CheckRange("the percentage to verify", record.verify_percent, 100));
  for (const auto& [id, earlier] : work_.campaigns()) {
    if (record.request_id.empty() || earlier.request_id != record.request_id) continue;
    if (AskTheSame(earlier.problem, record.problem)) return views_.Of(earlier);
    return absl::AlreadyExistsError(absl::StrCat("campaign ", id, " has that request id"));
  }
  if (work_.live().size() >= kMaxLiveCampaigns) {
    return absl::FailedPreconditionError(absl::StrCat(
        kMaxLiveCampaigns, " campaigns are unfinished, which is the limit; cancel some"));
  }
  ASSIGN_OR_RETURN(const Campaign* campaign, work_.Open(std::move(record)));
  notices_.Inform(
      absl::StrCat("campaign ", campaign->id, " submitted: ", Describe(campaign->problem)));
  return views_.Of(*campaign);
}

absl::StatusOr<v1::ImportResultsResponse> Scheduler::Import(
    const v1::ImportResultsRequest& request) {
  RETURN_IF_ERROR(Get(request.campaign_id()).status());
  Campaign& campaign = work_.campaigns().at(request.campaign_id());
  if (campaign.state != v1::CAMPAIGN_STATE_PAUSED)
    return absl::FailedPreconditionError("only a paused campaign takes results");
  std::map<WorkerId, WorkerRecord> workers;
  std::vector<ResultRecord> results;
  for (const v1::Result& result : request.results()) {
    ASSIGN_OR_RETURN(ResultRecord record, ReadImport(result, campaign, workers));
    if (record.standing == v1::STANDING_UNCHECKED && !record.spans.empty() &&
        std::bernoulli_distribution(campaign.verify_percent / 100)(random_)) {
      record.standing = v1::STANDING_CHECKING;
    }
    results.push_back(std::move(record));
  }
  for (const auto& [id, worker] : workers) {
    if (fleet_.quarantined().contains(id)) {
      return absl::FailedPreconditionError(
          absl::StrCat(worker.name, " on machine ", worker.machine,
                       " is quarantined; leave it out with --without"));
    }
    if (work_.workers().try_emplace(id, worker).second) work_.Journal(worker);
  }
  RETURN_IF_ERROR(work_.Import(campaign, std::move(results)));
  return v1::ImportResultsResponse();
}

absl::StatusOr<v1::Campaign> Scheduler::ChangeState(CampaignId id, v1::CampaignState state) {
  AdvanceClock();
  RETURN_IF_ERROR(Get(id).status());
  Campaign& campaign = work_.campaigns().at(id);
  if (campaign.state == state) return views_.Of(campaign);
  if (campaign.state == v1::CAMPAIGN_STATE_FAILED && state == v1::CAMPAIGN_STATE_RUNNING &&
      !work_.live().contains(id)) {
    RETURN_IF_ERROR(work_.BeginRepair(campaign, Repair::kOrdered));
  } else if (!work_.live().contains(id)) {
    return absl::FailedPreconditionError(
        absl::StrCat("campaign ", id, " has ended (", NameOf(campaign.state), ")"));
  }
  work_.SetState(campaign, state);
  notices_.Inform(absl::StrCat("campaign ", id, " is ", NameOf(state)));
  return views_.Of(campaign);
}

absl::Status Scheduler::Verify(CampaignId id, std::optional<double> percent,
                               const std::vector<ResultRecord>& earlier) {
  Campaign& campaign = work_.campaigns().at(id);
  const double before = campaign.verify_percent;
  campaign.verify_percent = percent.value_or(std::max(before, kDefaultVerifyPercent));
  work_.Save(campaign);
  if (!percent && before <= kDefaultVerifyPercent) checks_.BeThrifty(campaign);
  std::uniform_real_distribution<double> draw(before, 100);
  for (const ResultRecord& result : earlier) {
    if (result.standing == v1::STANDING_UNCHECKED && !result.spans.empty() &&
        draw(random_) <= campaign.verify_percent) {
      RETURN_IF_ERROR(work_.Recheck(result));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::Campaign> Scheduler::Get(CampaignId id) const {
  const auto found = work_.campaigns().find(id);
  if (found == work_.campaigns().end()) {
    return absl::NotFoundError(
        absl::StrCat("there is no campaign ", id, "; `nqueens status` lists them"));
  }
  return views_.Of(found->second);
}

absl::StatusOr<v1::SetQuarantineResponse> Scheduler::SetQuarantine(
    const v1::SetQuarantineRequest& request) {
  RETURN_IF_ERROR(CheckText("the worker", request.worker(), kMaxNameBytes));
  v1::SetQuarantineResponse response;
  for (auto& [id, worker] : work_.workers()) {
    const std::array names = {worker.name, worker.public_name, worker.machine, absl::StrCat(id)};
    if (request.worker().empty() || std::ranges::count(names, request.worker()) == 0) continue;
    if (!request.lift()) {
      fleet_.Quarantine(id, "by an operator's order");
    } else {
      fleet_.Lift(id);
    }
    if (response.workers_size() < kMaxPageSize) *response.add_workers() = views_.Of(worker);
  }
  if (response.workers_size() > 0) return response;
  return absl::NotFoundError(
      absl::StrCat("there is no worker '", request.worker(), "'; `nqueens status` lists them"));
}

absl::StatusOr<v1::LeaseResponse> Scheduler::Lease(const v1::LeaseRequest& request) {
  RETURN_IF_ERROR(Check(request));
  RETURN_IF_ERROR(Hear(request.worker()).status());
  return leases_.Lease(request);
}

absl::StatusOr<v1::HeartbeatResponse> Scheduler::Heartbeat(const v1::HeartbeatRequest& request) {
  if (static_cast<size_t>(request.tokens_size()) > 2 * kMaxLeasesPerWorker) {
    return absl::InvalidArgumentError("a heartbeat names more leases than a worker can hold");
  }
  RETURN_IF_ERROR(Hear(request.worker()).status());
  return leases_.Heartbeat(request);
}

absl::StatusOr<v1::ReportResponse> Scheduler::Report(const v1::ReportRequest& report) {
  RETURN_IF_ERROR(Check(report));
  ASSIGN_OR_RETURN(AttachedWorker* const worker, Hear(report.worker()));
  const WorkerId id = report.worker().id();
  Batch* const lease = work_.FindLease(id, report.token());
  // After a restore, a worker's earlier reports may be missing. Its lease cannot go on.
  const bool is_ahead = lease != nullptr && report.sequence() > lease->reports + 1;
  if (is_ahead) work_.Reclaim(*lease);
  if (lease == nullptr || is_ahead) {
    return absl::FailedPreconditionError(absl::StrCat("lease ", report.token(), " is gone"));
  }
  v1::ReportResponse response;
  response.set_repeated(report.sequence() <= lease->reports);
  if (response.repeated()) return response;

  Campaign& campaign = work_.CampaignOf(*lease);
  const Planner& planner = *work_.PartOf(*lease).planner;
  ASSIGN_OR_RETURN(const Findings findings,
                   ReadFindings(report, *lease, planner, campaign.sums[lease->part]));
  // Units that are too lopsided for any solution are few, and the cost model is far off on them.
  const bool is_typical = !HasUnits(campaign.problem.cut) || findings.count != Count() ||
                          rates_.Measured(id, campaign.id) == 0;
  if (!lease->is_check() && is_typical)
    rates_.Add(*lease, WeighAll(planner, findings.done), report.seconds());
  worker->kernel = lease->run.kernel;
  worker->lane_use = report.lane_use();
  ++worker->reports;
  if (!findings.done.empty()) {
    worker->last_progress = worker->last_pulse = time_.now();
    worker->is_stalled = false;
  }
  leases_.Renew(*lease);

  const Run run = {findings.count,
                   id,
                   lease->run.kernel,
                   report.seconds(),
                   absl::ToUnixSeconds(absl::Now()),
                   report.cpu_seconds(),
                   report.card_seconds()};
  if (!report.error().empty()) {
    // What a failing device counted is not worth the risk.
    notices_.Warn(absl::StrCat(fleet_.NameOf(id), " gave up: ", report.error()));
    leases_.Fail(*lease);
    if (report.faulty()) fleet_.Quarantine(id, report.error());
  } else if (!lease->is_check()) {
    ResultRecord result = {kNoResult,         campaign.id,   lease->part, lease->id,
                           report.sequence(), findings.done, run};
    result.subtotals = findings.subtotals;
    if (checks_.Picks(result)) result.standing = v1::STANDING_CHECKING;
    work_.Settle(*lease, std::move(result), findings.returned);
  } else if (!findings.returned.empty()) {
    // A check is one worker's word, so it is not shared.
    work_.Reclaim(*lease);
  } else if (const ResultRecord* checked = work_.SettleCheck(*lease, findings.done, run)) {
    RETURN_IF_ERROR(checks_.Judge(*checked));
  }
  endings_.ConcludeIfFinished(campaign);
  return response;
}

absl::StatusOr<v1::LeaveResponse> Scheduler::Leave(const v1::LeaveRequest& request) {
  RETURN_IF_ERROR(Check(request.worker()));
  fleet_.Detach(request.worker().id());
  return v1::LeaveResponse();
}

absl::Status Scheduler::TakeBack(const WorkerRecord& doubted,
                                 const std::vector<ResultRecord>& results) {
  if (results.empty()) fleet_.EndDoubt(doubted);
  int64_t taken = 0;
  for (const ResultRecord& result : results) {
    const bool is_lost = fleet_.IsQuarantined(result.run.worker) ||
                         fleet_.ShareDevice(result.run.worker, doubted.id);
    RETURN_IF_ERROR(is_lost ? work_.TakeBack(result) : work_.Recheck(result));
    taken += is_lost ? 1 : 0;
  }
  if (!results.empty()) {
    notices_.Warn(absl::StrCat(results.size(), " results rested on ", fleet_.NameOf(doubted.id),
                               ": ", taken, " were taken back, to be redone, and ",
                               std::ssize(results) - taken, " will be checked again"));
  }
  return absl::OkStatus();
}

bool Scheduler::NeedsReferee() {
  return std::ranges::any_of(work_.live(), [&](CampaignId id) {
    const Campaign& campaign = work_.campaigns().at(id);
    return campaign.state == v1::CAMPAIGN_STATE_RUNNING &&
           std::ranges::any_of(campaign.open_results,
                               [&](const auto& open) { return checks_.NeedsReferee(open.second); });
  });
}

void Scheduler::Tick() {
  AdvanceClock();
  leases_.Expire();
  fleet_.ForgetSilent();
  for (const CampaignId id : std::set(work_.live()))
    endings_.ConcludeIfFinished(work_.campaigns().at(id));
  rates_.Refresh();
  if (time_.now() - elapsed_saved_at_ >= kElapsedSaveInterval) SaveElapsed();
}

void Scheduler::SaveElapsed() {
  elapsed_saved_at_ = time_.now();
  for (const CampaignId id : work_.live()) {
    const Campaign& campaign = work_.campaigns().at(id);
    if (campaign.state == v1::CAMPAIGN_STATE_RUNNING) work_.Save(campaign);
  }
}

void Scheduler::AdvanceClock() {
  const Seconds step = time_.Advance();
  for (const CampaignId id : work_.live()) {
    Campaign& campaign = work_.campaigns().at(id);
    if (campaign.state == v1::CAMPAIGN_STATE_RUNNING) campaign.elapsed_seconds += step;
  }
}

absl::StatusOr<AttachedWorker*> Scheduler::Hear(const v1::WorkerIdentity& identity) {
  AdvanceClock();
  return fleet_.Hear(identity);
}

}  // namespace nqueens
