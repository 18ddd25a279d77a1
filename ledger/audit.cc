#include "ledger/audit.h"

#include "absl/strings/str_format.h"
#include "kernels/base/status_macros.h"
#include "kernels/board/published.h"
#include "kernels/methods.h"
#include "kernels/runtime/host.h"
#include "kernels/runtime/sections.h"

namespace nqueens {
namespace {

constexpr double kDefaultSampleSeconds = 10;
// What a default audit spends on one result, if all are heavier than that.
constexpr double kLongestRecountSeconds = 600;
// Of a file of row sets, so many are weighed for the sample to choose from.
constexpr int64_t kFewestShown = 64;

// Another program's file lacks the symmetric solutions. Where they would take long to count, their
// published numbers serve, since they only check the sum.
absl::Status CheckForeignSum(const Totals& totals, const Recounter& recounter) {
  std::vector<Count> sums = {totals.sum};
  for (const Problem& part : totals.missing_parts) {
    ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(part));
    const std::optional<Count> published = PublishedCount(part);
    if (published && planner->Weigh(planner->Whole()) > 2) {
      sums.push_back(*published);
    } else {
      ASSIGN_OR_RETURN(const LocalTake take,
                       Recount({"", part, planner, {planner->Whole()}}, recounter));
      sums.push_back(take.progress.count);
    }
  }
  return Conclude(totals.problem, sums).status();
}

}  // namespace

Audit::Audit(const AuditOptions& options)
    : options_(options), sample_(options.sample, SampleSeconds(), options.seed) {}

double Audit::SampleSeconds() const {
  return options_.sample_seconds.value_or(kDefaultSampleSeconds);
}

absl::StatusOr<Audit> Audit::Read(const std::string& path, const AuditOptions& options) {
  Audit audit(options);
  const Reading reading = {options.n, static_cast<size_t>(std::max(kFewestShown, options.sample)),
                           options.seed};
  audit.file_.path = path;
  ASSIGN_OR_RETURN(audit.file_.totals, AddUpFile(path, reading, [&](const Claim& claim) {
                     audit.sample_.Offer(claim);
                   }));
  return audit;
}

// A wrong total is no reason to stop: the sample may show where it comes from.
absl::Status Audit::Check(const Recounter& recounter) {
  const absl::Status record = CheckRecord(recounter);
  if (!record.ok() && !absl::IsDataLoss(record)) return record;
  const absl::Status sample = CheckSample(recounter);
  if (record.ok() || !absl::IsDataLoss(sample)) return record.ok() ? sample : record;
  return absl::DataLossError(absl::StrCat(record.message(), "; ", sample.message()));
}

absl::Status Audit::CheckRecord(const Recounter& recounter) {
  const Totals& totals = file_.totals;
  RETURN_IF_ERROR(totals.flaw);
  if (totals.campaign.state() == v1::CAMPAIGN_STATE_FAILED)
    return absl::DataLossError(
        absl::StrCat(file_.path, ": it records a FAILED count: ", totals.campaign.failure()));
  if (const int64_t open = std::max(totals.disputed, totals.campaign.checks().disputed()); open > 0)
    return absl::DataLossError(
        absl::StrCat(file_.path, ": ", open,
                     " of its results are DISPUTED: their counts differ, with no verdict yet"));
  if (!totals.missing_parts.empty()) RETURN_IF_ERROR(CheckForeignSum(totals, recounter));
  return CheckByGuess();
}

absl::Status Audit::CheckByGuess() {
  const Totals& totals = file_.totals;
  if (!totals.answer || (PublishedCount(totals.problem) && totals.note.empty()))
    return absl::OkStatus();
  guess_ = search::GuessSolutions(totals.problem, options_.seed, AllowedCpus());
  if (!guess_ || guess_->Admits(totals.sum.ToDouble())) return absl::OkStatus();
  return absl::DataLossError(absl::StrFormat(
      "%s: its total of %s is WRONG: a Monte Carlo estimate gives %.5g, with a standard error of "
      "%.2g (seed %d)",
      file_.path, totals.sum.ToString(), guess_->solutions, guess_->standard_error, options_.seed));
}

absl::Status Audit::CheckSample(const Recounter& recounter) {
  if (options_.sample == 0) return absl::OkStatus();
  recounted_ = sample_.Picked();
  const std::optional<Piece> lightest = sample_.LightestPassedOver();
  // A GPU's speed is not known before it has counted, so it is taken for one core.
  const double seconds = lightest ? lightest->Weigh() / recounter.devices.back().slots : 0;
  const bool is_out_of_reach =
      lightest && (options_.sample_seconds || seconds > kLongestRecountSeconds);
  if (lightest && !is_out_of_reach) recounted_.push_back(*lightest);
  if (is_out_of_reach ||
      std::ranges::none_of(recounted_, [](const Piece& piece) { return piece.claim.IsMain(); })) {
    return absl::FailedPreconditionError(absl::StrCat(
        "nothing of the count in ", file_.path, " could be counted again",
        lightest ? absl::StrFormat(": its lightest piece with solutions would take %.3g seconds "
                                   "here; give --result %d, or a higher --sample-seconds",
                                   seconds, lightest->claim.id)
                 : "",
        "; --sample 0 checks only its sums"));
  }
  const absl::Status verdict = Verify(recounted_, file_, recounter, SampleSeconds());
  return verdict.ok() ? verdict
                      : absl::Status(verdict.code(), absl::StrCat(verdict.message(), " (seed ",
                                                                  options_.seed, ")"));
}

double Audit::recounted_share() const {
  Weight weight = 0;
  for (const Piece& piece : recounted_) weight += piece.Weigh();
  return file_.totals.weight > 0 ? std::min(1.0, weight / file_.totals.weight) : 0;
}

absl::StatusOr<std::map<int, Count>> Audit::ByColor() const {
  const auto& [path, totals] = file_;
  if (!HasUnits(totals.problem.cut) || !totals.subtotals) {
    return absl::InvalidArgumentError(
        path + " has no subtotals; --by-color needs a count by clusters or by frames");
  }
  if (!totals.answer) return absl::FailedPreconditionError(path + " is not a whole count");
  return SolutionsByWhiteQueens(totals.problem, *totals.subtotals);
}

}  // namespace nqueens
