#include <filesystem>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/commands/commands.h"
#include "client/ledgers/coverage.h"
#include "client/ledgers/ledger.h"
#include "client/ledgers/result_spool.h"
#include "client/ledgers/writer.h"
#include "client/output/progress.h"
#include "client/output/views.h"
#include "disk/ownership.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/local_run.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

// The shards of one count, as their ledgers come.
class ShardSet {
 public:
  // With a spool, it can write their results too.
  explicit ShardSet(ResultSpool* spool) : spool_(spool) {}

  absl::Status Add(const std::string& path) {
    const auto spooled = [&] { return spool_ != nullptr ? spool_->size() : 0; };
    const off_t begin = spooled();
    absl::Status status;
    ASSIGN_OR_RETURN(Input input, Input::Open(path));
    ASSIGN_OR_RETURN(const std::optional<Totals> begun,
                     AddUpShard(input, path, [&](const Claim& claim) {
                       if (spool_ != nullptr && claim.result && status.ok())
                         status = spool_->Add(*claim.result);
                     }));
    if (!begun || !status.ok()) return status;
    const Totals& totals = *begun;
    RETURN_IF_ERROR(CheckBelongs(path, totals));
    if (!totals.has_end) return absl::OkStatus();
    const auto [known, is_new] =
        finished_.try_emplace(totals.shard->index, Finished{path, totals.sums, {begin, spooled()}});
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
                       " shards are missing or unfinished: ", MissingArrays()));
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

  absl::Status Write(const v1::Campaign& campaign, NewFile& file) const {
    LedgerWriter writer([&](const std::string& line) { return file.Append(line); }, campaign);
    for (const auto& [index, shard] : finished_) {
      RETURN_IF_ERROR(spool_->ForEach(shard.results, [&](v1::Result& result) {
        result.set_id(writer.results() + 1);
        return writer.Add(result);
      }));
    }
    RETURN_IF_ERROR(writer.End());
    return file.Commit();
  }

  const Problem& problem() const { return problem_; }

 private:
  struct Finished {
    std::string path;
    std::vector<Count> sums;
    ResultSpool::Stretch results;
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

  // Slurm numbers an array's tasks only up to 1,000, so shards.sbatch takes an offset.
  std::string MissingArrays() const {
    constexpr int64_t kArraySize = 1000;
    constexpr size_t kMostArrays = 20;
    if (shards_ <= kArraySize + 1) return "--array=" + Missing(0, shards_);
    std::vector<std::string> arrays;
    for (int64_t offset = 0; offset < shards_; offset += kArraySize) {
      const std::string tasks = Missing(offset, std::min(shards_, offset + kArraySize));
      if (tasks.empty()) continue;
      if (arrays.size() == kMostArrays) return absl::StrJoin(arrays, "; ") + "; and more";
      arrays.push_back(
          absl::StrCat(offset > 0 ? absl::StrCat("NQUEENS_SHARD_OFFSET=", offset, " with ") : "",
                       "--array=", tasks));
    }
    return absl::StrJoin(arrays, "; ");
  }

  // Counted from `offset`, as in "3,5-9".
  std::string Missing(int64_t offset, int64_t limit) const {
    std::vector<std::string> ranges;
    for (int64_t first = offset; first < limit;) {
      const auto next = finished_.lower_bound(first);
      const int64_t end = next == finished_.end() ? limit : std::min(limit, next->first);
      if (end > first) ranges.push_back(absl::StrCat(first - offset));
      if (end > first + 1) absl::StrAppend(&ranges.back(), "-", end - 1 - offset);
      first = end + 1;
    }
    return absl::StrJoin(ranges, ",");
  }

  ResultSpool* spool_;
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
  ASSIGN_OR_RETURN(const std::unique_ptr<NewFile> file, NewFile::Begin(path));
  return shards.Write(campaign, *file);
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
  const absl::StatusOr<v1::Campaign> outcome = shards.Conclusion();
  if (!options.ledger.empty() && shards.is_complete())
    RETURN_IF_ERROR(WriteLedger(shards, outcome, options.ledger));
  RETURN_IF_ERROR(outcome.status());
  return PrintOutcome(*outcome, options.json);
}

}  // namespace nqueens
