#include "client/count/local_count.h"

#include "absl/strings/str_cat.h"
#include "client/count/local_results.h"
#include "client/machine.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/progress.h"
#include "client/output/views.h"
#include "client/pooling.h"
#include "client/restart.h"
#include "client/signals.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/host.h"
#include "kernels/runtime/sampler.h"

namespace nqueens {
namespace {

// A count that is expected to take so long will probably be saved, and is checked from its start.
constexpr double kCheckedFromSeconds = 3;

// Results of earlier releases have only their own times.
double SecondsBehind(const std::vector<v1::Result>& results) {
  double seconds = 0;
  for (const v1::Result& result : results) {
    seconds =
        result.has_elapsed_seconds() ? result.elapsed_seconds() : seconds + result.run().seconds();
  }
  return seconds;
}

class LocalCount {
 public:
  LocalCount(const Options& options, SavedCounts& saved)
      : options_(options), saved_(saved), shard_(options.shard) {
    if (shard_) shard_->is_rest = HasFrom() && shard_->parts > 1;
  }

  absl::StatusOr<v1::Campaign> Run(const Problem& asked, const std::vector<Device>& devices) {
    // A shard never takes the cut that suits this machine: all shards need the same.
    problem_ = options_.shard ? asked : SuitedTo(devices, options_, asked);
    if (HasFrom()) {
      ASSIGN_OR_RETURN(problem_, ReadFrom(options_, problem_, pool_));
    }
    RETURN_IF_ERROR(DevicesFor(problem_, options_.how.kernel, devices).status());
    RETURN_IF_ERROR(HasLedger() ? OpenLedger() : OpenSaved());
    ASSIGN_OR_RETURN(devices_, DevicesFor(problem_, options_.how.kernel, devices));
    RETURN_IF_ERROR(Plan());
    absl::StatusOr<v1::Campaign> outcome = CountAndConclude();
    if (!outcome.ok()) return Advised(outcome.status());
    if (file_ && !HasLedger()) saved_.NoteFinished(*file_);
    return outcome;
  }

 private:
  bool HasLedger() const { return !options_.ledger.empty(); }
  bool HasFrom() const { return !options_.from.empty(); }
  const Totals* Earlier() const { return file_ && file_->earlier() ? &*file_->earlier() : nullptr; }

  bool IsOfOtherCut(const Totals& earlier) const {
    return !pool_.problems().empty() && earlier.problem != problem_;
  }

  absl::Status OpenLedger() {
    ASSIGN_OR_RETURN(file_, ShardFile::Open(options_.ledger, shard_));
    const Totals* const earlier = Earlier();
    if (earlier == nullptr && shard_ && shard_->parts > 1 && pool_.problems().empty() &&
        !options_.what.cut) {
      ASSIGN_OR_RETURN(problem_, LikeOtherShards(options_, problem_));
    }
    if (earlier == nullptr) return absl::OkStatus();
    if (!MayResume(options_, problem_, earlier->problem) || IsOfOtherCut(*earlier)) {
      return absl::InvalidArgumentError(absl::StrCat(options_.ledger, " is a ledger of ",
                                                     DescribeWithCut(earlier->problem),
                                                     "; name another file"));
    }
    problem_ = earlier->problem;
    if (options_.fresh) file_->StartOver();
    return absl::OkStatus();
  }

  absl::Status OpenSaved() {
    absl::StatusOr<std::unique_ptr<ShardFile>> found = saved_.Find(problem_);
    if (!found.ok()) return Stored(found.status());
    file_ = *std::move(found);
    if (const Totals* const earlier = Earlier()) {
      if (IsOfOtherCut(*earlier)) {
        file_ = nullptr;
        return Stored(
            absl::AlreadyExistsError("a count in another cut is saved there; give --ledger"));
      }
      problem_ = earlier->problem;
      saved_.TellOfResuming(problem_, earlier->coverage);
    }
    return absl::OkStatus();
  }

  // A count must stop if its ledger fails, but can do without its saved progress.
  absl::Status Stored(const absl::Status& status) {
    if (status.ok() || HasLedger()) return status;
    saved_.TellOfNotSaving(status);
    if (file_) saved_.NoteFinished(*file_);
    file_ = nullptr;
    may_save_ = false;
    ForbidRestart();
    return absl::OkStatus();
  }

  // What the ledgers of --from have done, together with earlier runs.
  absl::StatusOr<std::optional<Selection>> SelectFrom() {
    if (!HasFrom()) return std::nullopt;
    if (Earlier() != nullptr) RETURN_IF_ERROR(pool_.AddOwn(file_->path()));
    ASSIGN_OR_RETURN(Selection selection, pool_.Select(problem_));
    if (!options_.progress_as_json) TellOfSetAside(selection);
    return std::optional(std::move(selection));
  }

  // Leaves in each part the work that no ledger has.
  absl::Status Plan() {
    ASSIGN_OR_RETURN(parts_, WholePartsOf(problem_));
    ASSIGN_OR_RETURN(const std::optional<Selection> pooled, SelectFrom());
    const Totals* const earlier = Earlier();
    sums_ = earlier != nullptr ? earlier->sums : std::vector<Count>(parts_.size());
    if (pooled && !shard_) sums_ = pooled->sums;
    weight_ = earlier != nullptr ? earlier->weight : 0;
    bool is_own = true;
    bool has_work = false;
    for (size_t i = 0; i < parts_.size(); ++i) {
      const Planner& planner = *parts_[i].planner;
      Spans& work = parts_[i].work;
      if (shard_) work = ShardOf(planner, shard_->index, shard_->parts, shard_->is_rest);
      if (earlier != nullptr) {
        is_own &= Contains(work, earlier->covered[i]);
        work = Subtract(work, earlier->covered[i]);
      }
      if (pooled) work = Subtract(work, pooled->parts[i].work);
      weight_ += WeighAll(planner, work);
      has_work |= !work.empty();
    }
    if (earlier == nullptr) return absl::OkStatus();
    bar_.Resume(weight_ > 0 ? std::min(1.0, earlier->weight / weight_) : 1,
                SecondsBehind(file_->results()));
    // Only --from lets a ledger end before it has all its work.
    const bool is_cut_short = earlier->has_end && has_work;
    if (!is_own || (is_cut_short && shard_ && shard_->parts > 1 && !shard_->is_rest)) {
      return absl::DataLossError(
          file_->path() +
          " is damaged: its work is not that of its shard; delete it, and count again");
    }
    return is_cut_short ? file_->Rewrite(RunningCampaign(problem_, Count()), false)
                        : absl::OkStatus();
  }

  absl::StatusOr<v1::Campaign> CountAndConclude() {
    if (file_) RETURN_IF_ERROR(RefuseDisputes(file_->results()));
    if (file_ && options_.verify_percent) {
      RETURN_IF_ERROR(CheckStoredResults(*file_, parts_, *options_.verify_percent / 100, devices_,
                                         options_.worker_name));
    }
    if (file_)
      confirmed_ =
          std::ranges::count(file_->results(), v1::STANDING_CONFIRMED, &v1::Result::standing);
    const Totals* const earlier = Earlier();
    const bool was_whole = earlier != nullptr && !earlier->shard;
    if (was_whole) RETURN_IF_ERROR(earlier->flaw);
    if (earlier == nullptr || !earlier->has_end) RETURN_IF_ERROR(CountWhatIsLeft());
    ASSIGN_OR_RETURN(const Answer answer, options_.shard ? Answer{SolutionsIn(problem_, sums_)}
                                                         : Conclude(problem_, sums_));
    v1::Campaign campaign = FinishedCampaign(problem_, answer);
    if (options_.shard) campaign.set_count(ExactSolutionsIn(problem_, sums_));
    campaign.set_elapsed_seconds(bar_.elapsed_seconds());
    campaign.mutable_checks()->set_percent(VerifyPercent());
    campaign.mutable_checks()->set_confirmed(confirmed_);
    if (HasLedger() && !options_.shard && !HasFrom() && !was_whole)
      RETURN_IF_ERROR(file_->Rewrite(campaign, true));
    return campaign;
  }

  absl::Status CountWhatIsLeft() {
    if (file_) RETURN_IF_ERROR(Stored(file_->Begin(problem_)));
    // Often enough for a lively bar; a shard has a small ledger instead.
    const double checkpoint = options_.shard ? 30 : std::clamp(ExpectedSeconds() / 200, 0.5, 30.0);
    const LocalRun run = {
        .record = [&](const LocalResult& result) { return Record(result); },
        .watch = [&](double share) { return Watch(share); },
        .must_stop = [] { return WasAskedToStop() || IsRestartDue(); },
        .longest_checkpoint = absl::Seconds(checkpoint),
        .grace = [&] { return GraceOfStop(file_ ? options_.grace_seconds : 0); },
        .verify_share = [&] { return VerifyPercent() / 100; },
        .is_thrifty = !options_.verify_percent,
        .may_lose = [&](const Device& device,
                        const absl::Status& cause) { return MayLose(device, cause); }};
    RETURN_IF_ERROR(RunLocally(parts_, devices_, run).status());
    if (file_) RETURN_IF_ERROR(Stored(file_->End()));
    if (HasLedger()) TellOfTag();
    return absl::OkStatus();
  }

  double ExpectedSeconds() const { return weight_ / devices_.front().slots; }

  double VerifyPercent() const {
    const bool is_long = file_ || !may_save_ || ExpectedSeconds() >= kCheckedFromSeconds;
    return options_.verify_percent.value_or(is_long ? kDefaultVerifyPercent : 0);
  }

  absl::Status Record(const LocalResult& local) {
    sums_[local.part] += local.progress.count;
    confirmed_ += local.check ? 1 : 0;
    if (!may_save_) return absl::OkStatus();
    unsaved_.emplace_back(local, bar_.elapsed_seconds());
    return Save();
  }

  absl::Status Save() {
    if (!file_) return absl::OkStatus();
    for (const auto& [local, seconds] : std::exchange(unsaved_, {})) {
      v1::Result result = ResultOf(local, options_.worker_name);
      result.set_elapsed_seconds(seconds);
      if (const absl::Status status = file_->Add(result); !status.ok()) return Stored(status);
    }
    return absl::OkStatus();
  }

  absl::Status Watch(double share) {
    share_ = share;
    bar_.Show(problem_, SolutionsIn(problem_, sums_), share);
    if (!may_save_ || !saved_.IsDue(bar_.elapsed_seconds())) return absl::OkStatus();
    if (HasLedger()) TellOfTag();
    if (file_) return absl::OkStatus();
    absl::StatusOr<std::unique_ptr<ShardFile>> begun = saved_.Begin(problem_);
    if (!begun.ok()) return Stored(begun.status());
    file_ = *std::move(begun);
    return Save();
  }

  // In a job's log, this is what leads from a wrong result to its machine.
  void TellOfTag() {
    if (std::exchange(has_told_of_tag_, true) || options_.progress_as_json) return;
    Tell(absl::StrCat("In the ledger this machine, ", HostName(), ", has the tag ", MachineTag(),
                      "."));
  }

  bool MayLose(const Device& device, const absl::Status& cause) {
    const bool is_gpu = device.kind == Device::Kind::kGpu;
    if (is_gpu && ++lost_gpus_ == std::ranges::count(devices_, Device::Kind::kGpu, &Device::kind) &&
        options_.how.gpus == "required") {
      return false;
    }
    Tell(absl::StrCat(device.name, " is out of service: ", cause.message()));
    return true;
  }

  absl::Status Advised(const absl::Status& status) const {
    if (absl::IsCancelled(status)) {
      return absl::CancelledError(absl::StrCat("stopped at ",
                                               FormatProgress(bar_.ProgressAt(share_)),
                                               file_ ? "; run the same command to resume" : ""));
    }
    if (absl::IsDataLoss(status)) ForbidRestart();
    if (!absl::IsDataLoss(status) || !file_) return status;
    return absl::DataLossError(absl::StrCat(
        status.message(),
        HasFrom()
            ? absl::StrCat(
                  "; `nqueens audit` may find a wrong result in the ledgers of --from, or in ",
                  file_->path())
        : HasLedger() ? absl::StrCat("; trust nothing in ", file_->path(),
                                     ", and count it with --fresh on another machine")
                      : absl::StrCat("; its results are in ", SavedCounts::SetAside(file_->path()),
                                     ", and the same command starts over")));
  }

  const Options& options_;
  SavedCounts& saved_;
  std::optional<Portion> shard_;
  Pool pool_{options_.without};  // Of --from.
  ProgressBar bar_{options_.progress_as_json};
  Problem problem_;
  std::vector<Device> devices_;
  std::vector<LocalPart> parts_;
  std::vector<Count> sums_;
  Weight weight_ = 0;  // With what earlier runs did.
  double share_ = 0;   // Of what they left.
  int64_t confirmed_ = 0;
  int lost_gpus_ = 0;
  std::unique_ptr<ShardFile> file_;                      // Null while nothing is saved.
  std::vector<std::pair<LocalResult, double>> unsaved_;  // Each with the time so far.
  bool may_save_ = true;
  bool has_told_of_tag_ = false;
};

}  // namespace

absl::StatusOr<v1::Campaign> CountLocally(const Problem& problem,
                                          const std::vector<Device>& devices,
                                          const Options& options, SavedCounts& saved) {
  return LocalCount(options, saved).Run(problem, devices);
}

}  // namespace nqueens
