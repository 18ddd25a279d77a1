#include "ledger/shard_set.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/local_run.h"
#include "ledger/writer.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

// No result takes so many seconds. Nothing else checks the times in a ledger.
constexpr double kAges = 1e10;

}  // namespace

absl::Status ShardSet::Add(const std::string& path) {
  const auto spooled = [&] { return spool_ != nullptr ? spool_->size() : 0; };
  const off_t begin = spooled();
  absl::Status status;
  Effort effort;
  const auto note = [&](const Claim& claim) {
    if (!claim.result) return;
    if (const double seconds = claim.result->run().seconds(); seconds > 0 && seconds < kAges) {
      effort.seconds += seconds;
      effort.squared_seconds += seconds * seconds;
    }
    if (spool_ != nullptr && status.ok()) status = spool_->Add(*claim.result);
  };
  ASSIGN_OR_RETURN(Input input, Input::Open(path));
  ASSIGN_OR_RETURN(const std::optional<Totals> begun, AddUpShard(input, path, note));
  if (!begun || !status.ok()) return status;
  const Totals& totals = *begun;
  RETURN_IF_ERROR(CheckBelongs(path, totals));
  effort.share = totals.coverage;
  effort.count = totals.sum;
  Effort& furthest = efforts_[totals.shard->index];
  if (effort.share > furthest.share) furthest = effort;
  if (!totals.has_end) return absl::OkStatus();
  return AddFinished(totals, {path, totals.sums, {begin, spooled()}});
}

absl::Status ShardSet::AddFinished(const Totals& totals, const Finished& shard) {
  const auto [known, is_new] = finished_.try_emplace(totals.shard->index, shard);
  if (!is_new) {
    if (known->second.sums == totals.sums) return absl::OkStatus();
    return absl::DataLossError(absl::StrCat(shard.path, " and ", known->second.path,
                                            " DISAGREE on shard ", known->first,
                                            "; count it a third time"));
  }
  for (size_t part = 0; part < sums_.size(); ++part) {
    sums_[part] += totals.sums[part];
    for (const Span& span : totals.covered[part]) {
      if (!coverage_[part].Add(span))
        return absl::DataLossError(shard.path + " has work that another shard has too");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::Campaign> ShardSet::Conclusion() const {
  RETURN_IF_ERROR(SoFar().status());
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

absl::StatusOr<ShardSet::Standing> ShardSet::SoFar() const {
  if (first_.empty()) return absl::FailedPreconditionError("none of these shards has begun");
  Effort all;
  for (const auto& [index, effort] : efforts_) {
    all.share += effort.share;
    all.count += effort.count;
    all.seconds += effort.seconds;
    all.squared_seconds += effort.squared_seconds;
  }
  // Shards that weigh next to nothing may be missing, and the shares are rounded.
  all.share = is_complete() ? 1 : std::min(all.share, kNearlyAll);
  return Standing{shards_, std::ssize(efforts_), std::ssize(finished_), all};
}

absl::Status ShardSet::Write(const v1::Campaign& campaign, NewFile& file) const {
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

absl::Status ShardSet::CheckBelongs(const std::string& path, const Totals& totals) {
  if (!totals.shard) return absl::InvalidArgumentError(path + " is not the ledger of a shard");
  if (first_.empty()) {
    first_ = path;
    problem_ = totals.problem;
    shards_ = totals.shard->parts;
    sums_.resize(totals.sums.size());
    coverage_.resize(totals.sums.size());
  }
  if (totals.problem == problem_ && totals.shard->parts == shards_) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      path, " is of another count (", DescribeWithCut(totals.problem), " in ", totals.shard->parts,
      " shards) than ", first_, " (", DescribeWithCut(problem_), " in ", shards_, ")"));
}

// Slurm numbers an array's tasks only up to 1,000, so shards.sbatch takes an offset.
std::string ShardSet::MissingArrays() const {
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
std::string ShardSet::Missing(int64_t offset, int64_t limit) const {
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

}  // namespace nqueens
