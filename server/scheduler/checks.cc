#include "server/scheduler/checks.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/status_macros.h"

namespace nqueens {
namespace {

constexpr int64_t kChecksToEarnTrust = 3;
constexpr double kProbationFactor = 10;
// Checks that wait for particular workers must not hide the others, nor slow every call.
constexpr int kChecksConsidered = 32;

}  // namespace

// A worker's id is new with each process, so a new build starts out untrusted too.
bool Checks::Picks(const Campaign& campaign, WorkerId worker) {
  if (campaign.verify_percent == 0) return false;
  const int64_t confirmed = work_.workers()[worker].confirmed;
  if (confirmed == 0 && first_picked_.insert(worker).second) return true;
  const double factor = confirmed < kChecksToEarnTrust ? kProbationFactor : 1;
  return std::uniform_real_distribution(0.0, 100.0)(random_) < factor * campaign.verify_percent;
}

Evidence Checks::EvidenceOn(const ResultRecord& result) {
  return {result, [this](WorkerId worker) { return fleet_.IsQuarantined(worker); }};
}

// Whether a worker could soon check a result. One CPU would need days for a GPU's minute.
bool Checks::IsAtHand(WorkerId id, const ResultRecord& result) {
  const AttachedWorker& worker = fleet_.At(id);
  const Campaign& campaign = work_.campaigns().at(result.campaign);
  if (worker.is_stalled || time_.now() - worker.last_heard > 5 * time_.heartbeat_seconds() ||
      fleet_.IsQuarantined(id) ||
      worker.KernelsFor(campaign, campaign.parts[result.part]).empty()) {
    return false;
  }
  const double slowdown =
      fleet_.Find(result.run.worker) == nullptr
          ? 1
          : rates_.Speed(result.run.worker, campaign.id) / rates_.Speed(id, campaign.id);
  return slowdown <= 20 || slowdown * result.run.seconds <= 600;
}

// A check goes to a worker that has had no more say in it than any other at hand.
Choice Checks::Choose(Campaign& campaign, WorkerId worker) {
  int considered = 0;
  for (const BatchId id : campaign.pending_checks) {
    const ResultRecord& result = campaign.open_results.at(work_.BatchAt(id).checked);
    const Evidence evidence = EvidenceOn(result);
    const int say = evidence.RunsBy(worker);
    if (say > 0 && evidence.NeedsNewcomer()) continue;
    if (result.run.worker != worker && ++considered > kChecksConsidered) break;
    const std::vector<std::string> kernels =
        fleet_.At(worker).KernelsFor(campaign, campaign.parts[result.part]);
    if (kernels.empty()) continue;
    const bool is_at_hand = IsAtHand(worker, result);
    const auto is_better = [&](const auto& other) {
      const bool is_too_slow = other.second.outrun_in == campaign.id && result.checks.empty();
      return (!is_at_hand || evidence.RunsBy(other.first) < say) && !is_too_slow &&
             IsAtHand(other.first, result);
    };
    if ((say > 0 || !is_at_hand) && std::ranges::any_of(fleet_.attached(), is_better)) continue;
    return {&campaign, result.part, id, evidence.KernelFor(worker, kernels)};
  }
  return {};
}

absl::Status Checks::Judge(const ResultRecord& result) {
  Campaign& campaign = work_.campaigns().at(result.campaign);
  const Evidence evidence = EvidenceOn(result);
  const std::string subject = absl::StrCat("result ", result.id, " of campaign ", campaign.id);
  if (evidence.IsDisputed() && result.checks.size() == 1) {
    ++campaign.disagreements;
    work_.Save(campaign);
    notices_.Warn(absl::StrCat("a check by ", fleet_.NameOf(result.checks[0].worker),
                               " disagrees with ", subject, " by ",
                               fleet_.NameOf(result.run.worker), "; it will be run again"));
  }
  const std::optional<Count> truth = evidence.Verdict([&](WorkerId alone) {
    return std::ranges::any_of(fleet_.attached(), [&](const auto& other) {
      return other.first != alone && evidence.RunsBy(other.first) < 2 &&
             IsAtHand(other.first, result);
    });
  });
  if (!truth) {
    work_.CheckAgain(result);
    if (evidence.NeedsNewcomer()) {
      notices_.Warn(absl::StrCat("two workers each stand by their count for ", subject,
                                 "; attach a third, or quarantine the one at fault"));
    } else if (evidence.IsHopeless()) {
      work_.SetState(campaign, v1::CAMPAIGN_STATE_FAILED,
                     absl::StrCat("no two kernels agree on result ", result.id,
                                  "; `nqueens export` shows the runs"));
      notices_.Warn(absl::StrCat("campaign ", campaign.id, " FAILED: ", campaign.failure));
    }
    return absl::OkStatus();
  }

  // The few symmetric solutions are counted on the host, and say nothing of a device.
  const Method method = campaign.parts[result.part].problem.method;
  const bool earns_trust = method != Method::kHalfTurn && method != Method::kQuarterTurn;
  if (*truth != result.run.count) {
    RETURN_IF_ERROR(work_.TakeBack(result));
  } else {
    WorkerRecord& author = work_.workers()[result.run.worker];
    author.confirmed += earns_trust ? 1 : 0;
    work_.Journal(author);
    work_.Confirm(result);
  }
  for (const Run& run : evidence.runs()) {
    if (run.count == *truth) continue;
    fleet_.Quarantine(work_.workers()[run.worker],
                      absl::StrCat("its count for ", subject, " was wrong"));
  }
  return absl::OkStatus();
}

}  // namespace nqueens
