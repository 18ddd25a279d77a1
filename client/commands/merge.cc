#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/commands/commands.h"
#include "client/ledgers/coverage.h"
#include "client/ledgers/shard_file.h"
#include "client/output/progress.h"
#include "client/output/views.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/local_run.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

// The shards of one count, as their ledgers come.
class ShardSet {
 public:
  absl::Status Add(const std::string& path) {
    if (HasNotBegun(path)) return absl::OkStatus();
    ASSIGN_OR_RETURN(const Totals totals,
                     AddUpFile(path, std::nullopt, [](const Claim& /*claim*/) {}));
    RETURN_IF_ERROR(CheckBelongs(path, totals));
    if (!totals.has_end) return absl::OkStatus();
    const auto [known, is_new] =
        finished_.try_emplace(totals.shard->index, Finished{path, totals.sums});
    if (!is_new) {
      if (known->second.sums == totals.sums) return absl::OkStatus();
      return absl::DataLossError(absl::StrCat(path, " and ", known->second.path,
                                              " DISAGREE on shard ", known->first,
                                              "; count it a third time"));
    }
    for (size_t part = 0; part < sums_.size(); ++part) {
      sums_[part] += totals.sums[part];
      for (const Span& span : totals.covered[part]) {
        if (!coverage_[part].Add(span))
          return absl::DataLossError(path + " has work that another shard has too");
      }
    }
    return absl::OkStatus();
  }

  absl::StatusOr<v1::Campaign> Conclusion() const {
    if (first_.empty()) return absl::FailedPreconditionError("none of these shards has begun");
    if (std::ssize(finished_) < shards_) {
      return absl::FailedPreconditionError(
          absl::StrCat(shards_ - std::ssize(finished_), " of ", shards_,
                       " shards are missing or unfinished: --array=", Missing()));
    }
    ASSIGN_OR_RETURN(const std::vector<LocalPart> parts, WholePartsOf(problem_));
    for (size_t part = 0; part < parts.size(); ++part) {
      if (coverage_[part].spans() != parts[part].work) {
        return absl::DataLossError(
            "the ledgers leave a gap, so one is damaged; run the shards again, which names it");
      }
    }
    ASSIGN_OR_RETURN(const Answer answer, Conclude(problem_, sums_));
    return FinishedCampaign(problem_, answer);
  }

  // Whether all its work is there, so that a ledger is worth writing even if the count is wrong.
  bool is_complete() const { return std::ssize(finished_) == shards_; }

  absl::Status Write(const v1::Campaign& campaign, std::ostream& out) const {
    LedgerWriter writer(out, campaign);
    absl::Status status;
    for (const auto& [index, shard] : finished_) {
      RETURN_IF_ERROR(AddUpFile(shard.path, std::nullopt, [&](const Claim& claim) {
                        v1::Result result = *claim.result;
                        result.set_id(writer.results() + 1);
                        status.Update(writer.Add(result));
                      }).status());
    }
    RETURN_IF_ERROR(status);
    return writer.End();
  }

  const Problem& problem() const { return problem_; }

 private:
  struct Finished {
    std::string path;
    std::vector<Count> sums;
  };

  absl::Status CheckBelongs(const std::string& path, const Totals& totals) {
    if (!totals.shard) return absl::InvalidArgumentError(path + " is not the ledger of a shard");
    if (first_.empty()) {
      first_ = path;
      problem_ = totals.problem;
      shards_ = totals.shard->parts;
      sums_.resize(totals.sums.size());
      coverage_.resize(totals.sums.size());
    }
    if (totals.problem == problem_ && totals.shard->parts == shards_) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat(path, " is of another count (", DescribeWithCut(totals.problem), " in ",
                     totals.shard->parts, " shards) than ", first_, " (", DescribeWithCut(problem_),
                     " in ", shards_, ")"));
  }

  // As in "3,5-9".
  std::string Missing() const {
    std::vector<std::string> ranges;
    for (int64_t first = 0; first < shards_;) {
      const auto next = finished_.lower_bound(first);
      const int64_t end = next == finished_.end() ? shards_ : next->first;
      if (end > first)
        ranges.push_back(end == first + 1 ? absl::StrCat(first)
                                          : absl::StrCat(first, "-", end - 1));
      first = end + 1;
    }
    return absl::StrJoin(ranges, ",");
  }

  std::string first_;
  Problem problem_;
  int64_t shards_ = -1;
  std::map<int64_t, Finished> finished_;
  std::vector<Count> sums_;
  std::vector<Coverage> coverage_;
};

// A count that fails its checks is written too, for an audit to find the wrong result.
absl::Status WriteLedger(const ShardSet& shards, const absl::StatusOr<v1::Campaign>& outcome,
                         const std::string& path) {
  v1::Campaign campaign = outcome.value_or(v1::Campaign());
  if (!outcome.ok()) {
    *campaign.mutable_problem() = ToMessage(shards.problem());
    campaign.set_state(v1::CAMPAIGN_STATE_FAILED);
    campaign.set_failure(std::string(outcome.status().message()));
  }
  std::ofstream out(path, std::ios::binary);
  if (!out)
    return absl::InvalidArgumentError(
        absl::StrCat("cannot write ", path, ": ", std::strerror(errno)));
  absl::Status status = shards.Write(campaign, out);
  if (!out.flush()) status.Update(absl::DataLossError("cannot write " + path));
  std::error_code ignored;
  if (!status.ok()) std::filesystem::remove(path, ignored);
  return status;
}

}  // namespace

absl::Status RunMerge(const Options& options) {
  std::error_code ignored;
  if (!options.ledger.empty() && std::filesystem::exists(options.ledger, ignored)) {
    return absl::InvalidArgumentError(options.ledger + " exists; name a new file");
  }
  ShardSet shards;
  for (const std::string& path : options.files) RETURN_IF_ERROR(shards.Add(path));
  const absl::StatusOr<v1::Campaign> outcome = shards.Conclusion();
  if (!options.ledger.empty() && shards.is_complete())
    RETURN_IF_ERROR(WriteLedger(shards, outcome, options.ledger));
  RETURN_IF_ERROR(outcome.status());
  return PrintOutcome(*outcome, options.json);
}

}  // namespace nqueens
