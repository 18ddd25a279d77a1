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
