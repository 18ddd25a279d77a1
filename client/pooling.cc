#include "client/pooling.h"

#include <filesystem>

#include "absl/strings/str_format.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/progress.h"

namespace nqueens {

absl::StatusOr<Problem> ReadFrom(const Options& options, const Problem& asked, Pool& pool) {
  std::vector<std::string> others = options.from;
  std::erase_if(others, [&](const std::string& path) {
    std::error_code ignored;
    return std::filesystem::equivalent(path, options.ledger, ignored);
  });
  RETURN_IF_ERROR(pool.AddAll(others));
  if (pool.problems().empty()) return asked;
  ASSIGN_OR_RETURN(const Problem stored, pool.OnlyProblem());
  if (MayResume(options, asked, stored)) return stored;
  return absl::InvalidArgumentError(absl::StrCat("the ledgers of --from are of ",
                                                 DescribeWithCut(stored), ", not of ",
                                                 DescribeWithCut(asked)));
}

absl::StatusOr<Problem> LikeOtherShards(const Options& options, const Problem& asked) {
  // Thousands of shards may start together.
  constexpr int kMostFilesRead = 32;
  const std::filesystem::path own = std::filesystem::absolute(options.ledger);
  std::optional<CountInFile> found;
  std::error_code error;
  std::filesystem::directory_iterator file(own.parent_path(), error);
  for (int read = 0; !error && file != end(file) && read < kMostFilesRead; file.increment(error)) {
    std::error_code ignored;
    if (file->path().extension() != own.extension() || !file->is_regular_file(ignored)) continue;
    ++read;
    const absl::StatusOr<Totals> other = HeaderOf(file->path());
    if (!other.ok() ||
        other->shard.value_or(Portion()).parts != options.shard.value_or(Portion()).parts ||
        FirstCountOf(other->problem.cut) != other->problem.cut ||
        !MayResume(options, asked, other->problem))
      continue;
    if (found && found->totals.problem != other->problem) {
      return absl::InvalidArgumentError(absl::StrCat(
          found->path, " is a shard of ", DescribeWithCut(found->totals.problem), ", and ",
          file->path().string(), " of ", DescribeWithCut(other->problem),
          "; say which this one belongs to, with ", HasCut(asked) ? "--cut" : "--method"));
    }
    found = {file->path(), *other};
  }
  const Problem problem = found ? found->totals.problem : asked;
  if (!options.progress_as_json && (problem != asked || (!found && HasUnits(problem.cut)))) {
    Tell(absl::StrCat(
        "This is a shard of ", DescribeWithCut(problem),
        found ? ", as is " + found->path + "."
              : ". If its other shards have another cut, delete its ledger, and give --cut."));
  }
  return problem;
}

void TellOfSetAside(const Selection& selection) {
  if (selection.overlapping > 0) {
    Tell(absl::StrFormat("Set aside %d results (%.3g%% of the work), which overlap others.",
                         selection.overlapping, 100 * selection.overlapping_share));
  }
  if (selection.left_out > 0)
    Tell(absl::StrCat("Left out ", selection.left_out, " results, by --without."));
  if (selection.checks.disputed() > 0)
    Tell(absl::StrCat("Left out ", selection.checks.disputed(),
                      " results whose counts are disputed."));
}

std::string PartialSum(Count sum, double share) {
  return absl::StrCat("PARTIAL: ", sum.ToString(), " in ", FormatProgress(share), " of the work");
}

}  // namespace nqueens
