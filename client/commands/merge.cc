#include <filesystem>
#include <iostream>
#include <set>

#include "absl/strings/str_cat.h"
#include "client/commands/commands.h"
#include "client/output/format.h"
#include "client/output/progress.h"
#include "client/output/views.h"
#include "disk/ownership.h"
#include "kernels/base/status_macros.h"
#include "ledger/shard_set.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

// A count that fails its checks is written too, for an audit to find the wrong result.
absl::Status WriteLedger(const ShardSet& shards, const absl::StatusOr<v1::Campaign>& outcome,
                         const std::string& path) {
  v1::Campaign campaign = outcome.value_or(v1::Campaign());
  if (!outcome.ok()) {
    *campaign.mutable_problem() = ToMessage(shards.problem());
    campaign.set_state(v1::CAMPAIGN_STATE_FAILED);
    campaign.set_failure(std::string(outcome.status().message()));
  }
  ASSIGN_OR_RETURN(const std::unique_ptr<NewFile> file, NewFile::Begin(path));
  return shards.Write(campaign, *file);
}

// The time left is that of all shards together, at the pace of the results so far.
absl::Status PrintProgress(const ShardSet& shards, bool as_json) {
  ASSIGN_OR_RETURN(const ShardSet::Standing standing, shards.SoFar());
  const ShardSet::Effort& effort = standing.effort;
  v1::Campaign view = RunningCampaign(shards.problem(), effort.count);
  view.set_progress(effort.share);
  if (shards.is_complete()) {
    ASSIGN_OR_RETURN(view, shards.Conclusion());
  } else if (effort.share > 0 && effort.seconds > 0) {
    view.set_rate(effort.share / effort.seconds);
    SetTimeLeft(view, effort.seconds, effort.squared_seconds);
  }
  view.set_elapsed_seconds(effort.seconds);
  if (as_json) {
    Json json = ToJson(view);
    json.update({{"shards", standing.shards},
                 {"begun_shards", standing.begun},
                 {"finished_shards", standing.finished}});
    std::cout << OneLine(json) << '\n';
    return absl::OkStatus();
  }
  std::cout << FormatTable(
      {{"PROBLEM", "FINISHED", "UNDER WAY", "NOT BEGUN", "PROGRESS", "TIME SPENT", "TIME LEFT"},
       {Title(view), absl::StrCat(standing.finished),
        absl::StrCat(standing.begun - standing.finished),
        absl::StrCat(standing.shards - standing.begun), FormatProgress(effort.share),
        FormatDuration(effort.seconds), view.has_eta_seconds() ? TimeLeft(view) : "-"}});
  return absl::OkStatus();
}

}  // namespace

absl::Status RunMerge(const Options& options) {
  std::error_code ignored;
  if (!options.ledger.empty() && std::filesystem::exists(options.ledger, ignored)) {
    return absl::InvalidArgumentError(options.ledger + " exists; name a new file");
  }
  std::optional<ResultSpool> spool;
  if (!options.ledger.empty()) {
    ASSIGN_OR_RETURN(std::unique_ptr<NewFile> scratch, NewFile::Begin(options.ledger));
    spool.emplace(std::move(scratch));
  }
  // All of a folder may be named, with the owner files of shards that run or were killed.
  std::set<std::string> owner_files;
  for (const std::string& path : options.files) owner_files.insert(path + Ownership::kSuffix);
  ShardSet shards(spool ? &*spool : nullptr);
  for (const std::string& path : options.files) {
    if (!owner_files.contains(path)) RETURN_IF_ERROR(shards.Add(path));
  }
  if (options.only_progress) return PrintProgress(shards, options.json);
  const absl::StatusOr<v1::Campaign> outcome = shards.Conclusion();
  if (!options.ledger.empty() && shards.is_complete())
    RETURN_IF_ERROR(WriteLedger(shards, outcome, options.ledger));
  RETURN_IF_ERROR(outcome.status());
  return PrintOutcome(*outcome, options.json);
}

}  // namespace nqueens
