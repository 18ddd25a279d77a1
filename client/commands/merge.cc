#include <filesystem>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/commands/commands.h"
#include "client/output/format.h"
#include "client/output/progress.h"
#include "client/output/views.h"
#include "client/pooling.h"
#include "kernels/base/status_macros.h"
#include "ledger/writer.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

// Counted from `offset`, as in "3,5-9".
std::string MissingShards(const Dealing& dealing, int64_t offset, int64_t limit) {
  std::vector<std::string> ranges;
  for (int64_t first = offset; first < limit;) {
    const auto next = dealing.finished.lower_bound(first);
    const int64_t end = next == dealing.finished.end() ? limit : std::min(limit, *next);
    if (end > first) ranges.push_back(absl::StrCat(first - offset));
    if (end > first + 1) absl::StrAppend(&ranges.back(), "-", end - 1 - offset);
    first = end + 1;
  }
  return absl::StrJoin(ranges, ",");
}

// Slurm numbers an array's tasks only up to 1,000, so shards.sbatch takes an offset.
std::string MissingArrays(const Dealing& dealing) {
  constexpr int64_t kArraySize = 1000;
  constexpr size_t kMostArrays = 20;
  if (dealing.shards <= kArraySize + 1)
    return "--array=" + MissingShards(dealing, 0, dealing.shards);
  std::vector<std::string> arrays;
  for (int64_t offset = 0; offset < dealing.shards; offset += kArraySize) {
    const std::string tasks =
        MissingShards(dealing, offset, std::min(dealing.shards, offset + kArraySize));
    if (tasks.empty()) continue;
    if (arrays.size() == kMostArrays) return absl::StrJoin(arrays, "; ") + "; and more";
    arrays.push_back(
        absl::StrCat(offset > 0 ? absl::StrCat("NQUEENS_SHARD_OFFSET=", offset, " with ") : "",
                     "--array=", tasks));
  }
  return absl::StrJoin(arrays, "; ");
}

absl::Status Gap(const Selection& selection, const Dealing& dealing) {
  std::string text =
      absl::StrCat("work is missing: these ledgers have ", FormatProgress(selection.share),
                   " of it, and `count` or `submit` with --from does the rest");
  if (const int64_t missing = dealing.shards - std::ssize(dealing.finished); missing > 0) {
    absl::StrAppend(&text, "; ", missing, " of ", dealing.shards,
                    " shards are missing or unfinished: ", MissingArrays(dealing));
  }
  return absl::FailedPreconditionError(text);
}

// Done, failed, or running.
v1::Campaign CampaignOf(const Selection& selection) {
  v1::Campaign campaign =
      RunningCampaign(selection.problem, SolutionsIn(selection.problem, selection.sums));
  campaign.set_progress(selection.share);
  if (const absl::StatusOr<Answer> answer = Conclude(selection.problem, selection.sums);
      selection.is_whole() && answer.ok()) {
    campaign = FinishedCampaign(selection.problem, *answer);
  } else if (selection.is_whole()) {
    campaign.set_state(v1::CAMPAIGN_STATE_FAILED);
    campaign.set_failure(std::string(answer.status().message()));
  }
  *campaign.mutable_checks() = selection.checks;
  campaign.mutable_checks()->clear_disputed();
  return campaign;
}

absl::Status WriteLedger(Pool& pool, const Selection& selection, const v1::Campaign& campaign,
                         const std::string& path) {
  ASSIGN_OR_RETURN(const std::unique_ptr<NewFile> file, NewFile::Begin(path));
  LedgerWriter writer([&](const std::string& line) { return file->Append(line); }, campaign);
  RETURN_IF_ERROR(pool.ForEach(selection, [&](v1::Result& result) {
    result.set_id(writer.results() + 1);
    return writer.Add(result);
  }));
  RETURN_IF_ERROR(writer.End());
  return file->Commit();
}

// The time left is that of all shards together, at the pace of the results so far.
absl::Status PrintProgress(Pool& pool, const Selection& selection, v1::Campaign view,
                           bool as_json) {
  // No result takes so many seconds. Nothing else checks the times in a ledger.
  constexpr double kAges = 1e10;
  double sum = 0;
  double squares = 0;
  RETURN_IF_ERROR(pool.ForEach(selection, [&](const v1::Result& result) {
    const double seconds = result.run().seconds();
    if (seconds > 0 && seconds < kAges) {
      sum += seconds;
      squares += seconds * seconds;
    }
    return absl::OkStatus();
  }));
  if (!selection.is_whole() && selection.share > 0 && sum > 0) {
    view.set_rate(selection.share / sum);
    SetTimeLeft(view, sum, squares);
  }
  view.set_elapsed_seconds(sum);
  const Dealing dealing = pool.MainDealing();
  const int64_t begun = std::ssize(dealing.begun);
  const int64_t finished = std::ssize(dealing.finished);
  Json json = ToJson(view);
  json.update({{"shards", dealing.shards}, {"begun_shards", begun}, {"finished_shards", finished}});
  std::cout << (as_json
                    ? OneLine(json) + "\n"
                    : FormatTable(
                          {{"PROBLEM", "FINISHED", "UNDER WAY", "NOT BEGUN", "PROGRESS",
                            "TIME SPENT", "TIME LEFT"},
                           {Title(view), absl::StrCat(finished), absl::StrCat(begun - finished),
                            absl::StrCat(dealing.shards - begun), FormatProgress(selection.share),
                            FormatDuration(sum), view.has_eta_seconds() ? TimeLeft(view) : "-"}}));
  return absl::OkStatus();
}

}  // namespace

absl::Status RunMerge(const Options& options) {
  std::error_code ignored;
  if (!options.ledger.empty() && std::filesystem::exists(options.ledger, ignored)) {
    return absl::InvalidArgumentError(options.ledger + " exists; name a new file");
  }
  Pool pool(options.without, options.ledger);
  RETURN_IF_ERROR(pool.AddAll(options.files));
  ASSIGN_OR_RETURN(const Problem problem, pool.OnlyProblem());
  ASSIGN_OR_RETURN(const Selection selection, pool.Select(problem));
  if (!selection.is_whole() && !options.partial && !options.only_progress)
    return Gap(selection, pool.MainDealing());
  const v1::Campaign campaign = CampaignOf(selection);
  // A count that fails its checks is written too, for an audit to find the wrong result.
  if (!options.ledger.empty())
    RETURN_IF_ERROR(WriteLedger(pool, selection, campaign, options.ledger));
  if (!campaign.failure().empty()) return absl::DataLossError(campaign.failure());
  TellOfSetAside(selection);
  if (options.only_progress) return PrintProgress(pool, selection, campaign, options.json);
  if (selection.is_whole() && !options.json) return PrintOutcome(campaign, options);
  Json json = ToJson(campaign);
  json.update({{"set_aside", selection.overlapping},
               {"set_aside_share", selection.overlapping_share},
               {"left_out", selection.left_out}});
  std::cout << (options.json ? OneLine(json)
                             : PartialSum(SolutionsIn(problem, selection.sums), selection.share))
            << '\n';
  return absl::OkStatus();
}

}  // namespace nqueens
