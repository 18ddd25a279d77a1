#include "server/scheduler/checks.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

constexpr int64_t kChecksToEarnTrust = 3;
constexpr double kProbationFactor = 10;
// Work that earns trust has solutions, and is this heavy or this share of its part.
constexpr Weight kRealWeight = 0.2;
constexpr double kRealShare = 0.005;
// Checks that wait for particular workers must not hide the others, nor slow every call.
constexpr int kChecksConsidered = 32;
// The slow kernel may spend these shares of all work, and of the work that is checked.
constexpr double kSlowShareOfAll = 0.005;
constexpr double kSlowShareOfChecked = 0.07;
constexpr Seconds kLongestSlowCheck = 3600;

}  // namespace

void Checks::BeThrifty(const Campaign& campaign) {
  samplers_.try_emplace(campaign.id, campaign.remaining, true);
}

Batch& Checks::Lend(const Choice& choice, Weight usual, const Run& run) {
  Campaign& campaign = *choice.campaign;
  const auto sampler = samplers_.find(campaign.id);
  if (sampler == samplers_.end()) return work_.Lend(campaign, choice.part, usual, run);
  const Sampler::Piece piece = sampler->second.Next(campaign.verify_percent / 100, usual);
  Batch& batch = work_.Lend(campaign, choice.part, piece.weight, run);
  sampler->second.NoteLent({batch.weight, piece.is_sample});
  if (piece.is_sample) samples_.insert(batch.id);
  return batch;
}

// A worker's id is new with each process, so a new build starts out untrusted too.
bool Checks::Picks(const ResultRecord& result) {
  const double share = work_.campaigns().at(result.campaign).verify_percent / 100;
  if (share == 0 || result.spans.empty()) return false;
  slow_budgets_[result.campaign] +=
      (kSlowShareOfAll + kSlowShareOfChecked * share) * WeighAll(PlannerOf(result), result.spans);
  if (samplers_.contains(result.campaign)) return samples_.contains(result.lease);
  const WorkerId worker = result.run.worker;
  const int64_t confirmed = work_.workers()[worker].confirmed;
  if (confirmed == 0 && !tried_.contains(worker)) {
    if (IsRealWork(result)) tried_.insert(worker);
    if (seen_.insert(worker).second || IsHeavy(result)) return true;
  }
  const double factor = confirmed < kChecksToEarnTrust ? kProbationFactor : 1;
  return std::uniform_real_distribution(0.0, 1.0)(random_) < factor * share;
}

bool Checks::IsHeavy(const ResultRecord& result) {
  const Planner& planner = PlannerOf(result);
  return WeighAll(planner, result.spans) >=
         std::min(kRealWeight, kRealShare * planner.Weigh(planner.Whole()));
}

// The few symmetric solutions are counted on the host, and say nothing of a device.
bool Checks::IsRealWork(const ResultRecord& result) {
  const Method method = work_.campaigns().at(result.campaign).parts[result.part].problem.method;
  return method != Method::kHalfTurn && method != Method::kQuarterTurn &&
         result.run.count != Count() && IsHeavy(result);
}

const Planner& Checks::PlannerOf(const ResultRecord& result) {
  return *work_.campaigns().at(result.campaign).parts[result.part].planner;
}

Evidence Checks::EvidenceOn(const ResultRecord& result) {
  return {result, fleet_, PlannerOf(result).slow_kernel().name};
}

// Whether a worker could soon check a result. One CPU would need days for a GPU's minute.
bool Checks::IsAtHand(WorkerId id, const ResultRecord& result) {
  const AttachedWorker& worker = fleet_.At(id);
  const Campaign& campaign = work_.campaigns().at(result.campaign);
  if (worker.is_stalled || worker.last_request.referee() || fleet_.IsQuarantined(id) ||
      time_.now() - worker.last_heard > 5 * time_.heartbeat_seconds() ||
      worker.KernelsFor(campaign, campaign.parts[result.part]).empty()) {
    return false;
  }
  const WorkerId author = result.run.worker;
  const double slowdown = fleet_.Find(author) == nullptr
                              ? 1
                              : rates_.Speed(author, campaign.id) / rates_.Speed(id, campaign.id);
  return slowdown <= 20 || slowdown * result.run.seconds <= 600;
}

bool Checks::NeedsReferee(const ResultRecord& result) {
  if (result.checks.empty()) return false;
  const Evidence evidence = EvidenceOn(result);
  return evidence.IsDisputed() && std::ranges::none_of(fleet_.attached(), [&](const auto& worker) {
           return evidence.RunsOnDeviceOf(worker.first) < Evidence::kMostRuns &&
                  IsAtHand(worker.first, result);
         });
}

// A check goes to a worker that has had no more say in it than any other at hand.
bool Checks::IsTurnOf(WorkerId worker, const ResultRecord& result) {
  const Evidence evidence = EvidenceOn(result);
  if (fleet_.At(worker).last_request.referee())
    return evidence.RunsBy(worker) < Evidence::kMostRuns && NeedsReferee(result);
  const auto say_of = [&](WorkerId id) {
    return std::pair(evidence.RunsOnDeviceOf(id), evidence.RunsBy(id));
  };
  const auto is_spent = [&](WorkerId id) {
    return evidence.RunsOnDeviceOf(id) >= Evidence::kMostRuns &&
           (evidence.IsDisputed() ||
            fleet_.TwoDevicesFor(work_.campaigns().at(result.campaign)).size() == 2);
  };
  if (is_spent(worker)) return false;
  const bool is_at_hand = IsAtHand(worker, result);
  const auto say = say_of(worker);
  if (is_at_hand && say.first == 0) return true;
  return std::ranges::none_of(fleet_.attached(), [&](const auto& other) {
    const bool is_too_slow = other.second.outrun_in == result.campaign && result.checks.empty() &&
                             rates_.IsFarFaster(worker, other.first, result.campaign);
    return (!is_at_hand || say_of(other.first) < say) && !is_too_slow && !is_spent(other.first) &&
           IsAtHand(other.first, result);
  });
}

Choice Checks::Choose(Campaign& campaign, WorkerId worker) {
  const bool is_referee = fleet_.At(worker).last_request.referee();
  int considered = 0;
  for (const BatchId id : campaign.pending_checks) {
    const ResultRecord& result = campaign.open_results.at(work_.BatchAt(id).checked);
    const bool is_party = result.run.worker == worker || !result.checks.empty();
    if (!is_referee && !is_party && ++considered > kChecksConsidered) break;
    std::vector<std::string> kernels =
        fleet_.At(worker).KernelsFor(campaign, campaign.parts[result.part]);
    if (kernels.empty() || !IsTurnOf(worker, result)) continue;
    return {&campaign, result.part, id, KernelFor(worker, result, std::move(kernels))};
  }
  return {};
}

// The slow kernel comes first in a dispute, and as often as its budget allows.
std::string Checks::KernelFor(WorkerId worker, const ResultRecord& result,
                              std::vector<std::string> kernels) {
  const Evidence evidence = EvidenceOn(result);
  const SlowKernel slow = PlannerOf(result).slow_kernel();
  const auto found = std::find(kernels.begin() + 1, kernels.end(), slow.name);
  if (found != kernels.end()) {
    const Weight cost = slow.slowdown * WeighAll(PlannerOf(result), result.spans);
    const bool is_brief = cost <= kLongestSlowCheck * rates_.Speed(worker, result.campaign);
    const bool is_wanted = evidence.IsDisputed()
                               ? is_brief || evidence.HasSlowRun()
                               : is_brief && cost <= slow_budgets_[result.campaign];
    if (is_wanted) {
      std::rotate(kernels.begin(), found, found + 1);
    } else if (kernels.size() > 2) {
      kernels.erase(found);
    }
    if (is_wanted && evidence.IsDisputed() && evidence.RunsBy(worker) == 0) return kernels.front();
  }
  return evidence.KernelFor(worker, kernels);
}

void Checks::NoteLent(const Batch& check) {
  const SlowKernel slow = work_.PartOf(check).planner->slow_kernel();
  Weight& budget = slow_budgets_[check.campaign];
  if (check.run.kernel == slow.name) budget = std::max(0.0, budget - slow.slowdown * check.weight);
}

absl::Status Checks::Judge(const ResultRecord& result) {
  Campaign& campaign = work_.campaigns().at(result.campaign);
  const Evidence evidence = EvidenceOn(result);
  const std::string subject = absl::StrCat("result ", result.id, " of campaign ", campaign.id);
  const Run& latest = result.checks.back();
  if (const auto sampler = samplers_.find(campaign.id); sampler != samplers_.end()) {
    sampler->second.NoteCheck(WeighAll(PlannerOf(result), result.spans), result.run.seconds,
                              latest.seconds);
  }
  if (latest.count != result.run.count &&
      std::ranges::count(result.checks, result.run.count, &Run::count) + 1 ==
          std::ssize(result.checks)) {
    ++campaign.disagreements;
    work_.Save(campaign);
    notices_.Warn(absl::StrCat("a check by ", fleet_.NameOf(latest.worker), " disagrees with ",
                               subject, " by ", fleet_.NameOf(result.run.worker),
                               "; it will be run again"));
  }
  const std::optional<Count> truth = evidence.Verdict();
  if (!truth) {
    work_.CheckAgain(result);
    if (fleet_.At(latest.worker).last_request.referee() &&
        std::ranges::any_of(result.checks, [&](const Run& run) {
          return run.worker == latest.worker && run.count != latest.count;
        })) {
      work_.SetState(campaign, v1::CAMPAIGN_STATE_FAILED,
                     absl::StrCat("no two kernels agree on result ", result.id,
                                  "; `nqueens export` shows the runs"));
      notices_.Warn(absl::StrCat("campaign ", campaign.id, " FAILED: ", campaign.failure));
    }
    return absl::OkStatus();
  }

  if (*truth != result.run.count) {
    RETURN_IF_ERROR(work_.TakeBack(result));
  } else {
    WorkerRecord& author = work_.workers()[result.run.worker];
    author.confirmed += IsRealWork(result) ? 1 : 0;
    work_.Journal(author);
    // The check that was under way at its quarantine may have been by its own device.
    if (fleet_.IsQuarantined(author.id)) fleet_.Doubt(author);
    work_.Confirm(result);
  }
  for (const Run& run : evidence.runs()) {
    if (run.count != *truth)
      fleet_.Quarantine(run.worker, absl::StrCat("its count for ", subject, " was wrong"));
  }
  return absl::OkStatus();
}

}  // namespace nqueens
