// The scheduler's checks of results, and what it does about wrong ones.
#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/status_macros.h"
#include "server/limits.h"
#include "server/scheduler.h"

namespace nqueens {
namespace {

constexpr int64_t kChecksToEarnTrust = 3;
constexpr double kProbationFactor = 10;
// Checks that wait for particular workers must not hide the others, nor slow every call.
constexpr int kChecksConsidered = 32;

}  // namespace

// A worker's id is new with each process, so a new build starts out untrusted too.
bool Scheduler::PicksForCheck(const Campaign& campaign, WorkerId worker) {
  if (campaign.verify_percent == 0) return false;
  const int64_t confirmed = books_.workers()[worker].confirmed;
  if (confirmed == 0 && !std::exchange(roster_.at(worker).was_checked, true)) return true;
  const double factor = confirmed < kChecksToEarnTrust ? kProbationFactor : 1;
  return std::uniform_real_distribution(0.0, 100.0)(random_) < factor * campaign.verify_percent;
}

Inquiry Scheduler::InquiryOn(const ResultRecord& result) {
  return {result, [this](WorkerId worker) { return IsQuarantined(worker); }};
}

// Whether a worker could soon check a result. One CPU would need days for a GPU's minute.
bool Scheduler::IsAtHand(WorkerId id, const ResultRecord& result) {
  const AttachedWorker& worker = roster_.at(id);
  const Campaign& campaign = books_.campaigns().at(result.campaign);
  if (worker.is_stalled || now_ - worker.last_heard > 5 * HeartbeatSeconds() || IsQuarantined(id) ||
      worker.KernelsFor(campaign, campaign.parts[result.part]).empty()) {
    return false;
  }
  const auto author = roster_.find(result.run.worker);
  const double slowdown = author == roster_.end()
                              ? 1
                              : author->second.SpeedOn(campaign.id) / worker.SpeedOn(campaign.id);
  return slowdown <= 20 || slowdown * result.run.seconds <= 600;
}

// A check goes to a worker that has had no more say in it than any other at hand.
Scheduler::Choice Scheduler::ChooseCheck(Campaign& campaign, WorkerId worker) {
  int considered = 0;
  for (const BatchId id : campaign.pending_checks) {
    const ResultRecord& result = campaign.open_results.at(books_.BatchAt(id).checked);
    const Inquiry inquiry = InquiryOn(result);
    const int say = inquiry.RunsBy(worker);
    if (say > 0 && inquiry.NeedsNewcomer()) continue;
    if (result.run.worker != worker && ++considered > kChecksConsidered) break;
    const std::vector<std::string> kernels =
        roster_.at(worker).KernelsFor(campaign, campaign.parts[result.part]);
    if (kernels.empty()) continue;
    const bool is_at_hand = IsAtHand(worker, result);
    const auto is_better = [&](const Roster::value_type& other) {
      const bool is_too_slow = other.second.outrun_in == campaign.id && result.checks.empty();
      return (!is_at_hand || inquiry.RunsBy(other.first) < say) && !is_too_slow &&
             IsAtHand(other.first, result);
    };
    if ((say > 0 || !is_at_hand) && std::ranges::any_of(roster_, is_better)) continue;
    return {&campaign, result.part, id, inquiry.KernelFor(worker, kernels)};
  }
  return {};
}

absl::Status Scheduler::Judge(const ResultRecord& result) {
  Campaign& campaign = books_.campaigns().at(result.campaign);
  const Inquiry inquiry = InquiryOn(result);
  const std::string subject = absl::StrCat("result ", result.id, " of campaign ", campaign.id);
  if (inquiry.IsDisputed() && result.checks.size() == 1) {
    ++campaign.disagreements;
    books_.Save(campaign);
    Warn(absl::StrCat("a check by ", NameOfWorker(result.checks[0].worker), " disagrees with ",
                      subject, " by ", NameOfWorker(result.run.worker), "; it will be run again"));
  }
  const std::optional<Count> truth = inquiry.Verdict([&](WorkerId alone) {
    return std::ranges::any_of(roster_, [&](const Roster::value_type& other) {
      return other.first != alone && inquiry.RunsBy(other.first) < 2 &&
             IsAtHand(other.first, result);
    });
  });
  if (!truth) {
    books_.CheckAgain(result);
    if (inquiry.NeedsNewcomer()) {
      Warn(absl::StrCat("two workers each stand by their count for ", subject,
                        "; attach a third, or quarantine the one at fault"));
    } else if (inquiry.IsHopeless()) {
      books_.SetState(campaign, v1::CAMPAIGN_STATE_FAILED,
                      absl::StrCat("no two kernels agree on result ", result.id,
                                   "; `nqueens export` shows the runs"));
      Warn(absl::StrCat("campaign ", campaign.id, " FAILED: ", campaign.failure));
    }
    return absl::OkStatus();
  }

  // The few symmetric solutions are counted on the host, and say nothing of a device.
  const Method method = campaign.parts[result.part].problem.method;
  const bool earns_trust = method != Method::kHalfTurn && method != Method::kQuarterTurn;
  if (*truth != result.run.count) {
    RETURN_IF_ERROR(books_.TakeBack(result));
  } else {
    WorkerRecord& author = books_.workers()[result.run.worker];
    author.confirmed += earns_trust ? 1 : 0;
    books_.Journal(author);
    books_.Confirm(result);
  }
  for (const Run& run : inquiry.runs()) {
    if (run.count == *truth) continue;
    Quarantine(books_.workers()[run.worker], absl::StrCat("its count for ", subject, " was wrong"));
  }
  return absl::OkStatus();
}

void Scheduler::Quarantine(WorkerRecord& worker, const std::string& reason) {
  if (!worker.quarantine.empty()) return;
  worker.quarantine = reason;
  worker.confirmed = 0;
  worker.doubted_up_to = books_.last_result();
  quarantined_.insert(worker.id);
  if (worker.doubted_up_to != kNoResult) doubted_.insert(worker.id);
  books_.Journal(worker);
  ReclaimAll(worker.id);
  Warn(absl::StrCat(NameOfWorker(worker.id), " is quarantined: ", reason));
}

absl::StatusOr<v1::SetQuarantineResponse> Scheduler::SetQuarantine(
    const v1::SetQuarantineRequest& request) {
  RETURN_IF_ERROR(CheckText("the worker", request.worker(), kMaxNameBytes));
  v1::SetQuarantineResponse response;
  for (auto& [id, worker] : books_.workers()) {
    if (worker.name != request.worker() && absl::StrCat(id) != request.worker()) continue;
    if (!request.lift()) {
      Quarantine(worker, "by an operator's order");
    } else if (quarantined_.erase(id) != 0) {
      worker.quarantine.clear();
      books_.Journal(worker);
      Inform(absl::StrCat(NameOfWorker(id), " may work again"));
    }
    if (response.workers_size() < kMaxPageSize) *response.add_workers() = View(worker);
  }
  if (response.workers_size() > 0) return response;
  return absl::NotFoundError(
      absl::StrCat("there is no worker '", request.worker(), "'; `nqueens status` lists them"));
}

std::optional<WorkerRecord> Scheduler::NextDoubted() {
  if (doubted_.empty()) return std::nullopt;
  return books_.workers()[*doubted_.begin()];
}

absl::Status Scheduler::TakeBack(const WorkerRecord& doubted,
                                 const std::vector<ResultRecord>& results) {
  for (const ResultRecord& result : results) RETURN_IF_ERROR(books_.TakeBack(result));
  WorkerRecord& worker = books_.workers()[doubted.id];
  if (!results.empty()) {
    Warn(absl::StrCat(results.size(), " unchecked results of ", NameOfWorker(worker.id),
                      " were taken back, to be redone"));
  } else if (worker.doubted_up_to == doubted.doubted_up_to) {
    worker.doubted_up_to = kNoResult;
    doubted_.erase(worker.id);
    books_.Journal(worker);
  }
  return absl::OkStatus();
}

}  // namespace nqueens
