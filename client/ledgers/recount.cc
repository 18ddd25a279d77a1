#include "client/ledgers/recount.h"

#include "absl/strings/str_cat.h"
#include "client/output/progress.h"
#include "client/signals.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/choice.h"
#include "kernels/runtime/local_run.h"

namespace nqueens {
namespace {

Count SubtotalIn(const Subtotals& subtotals, Section section) {
  return subtotals.contains(section) ? subtotals.at(section) : Count();
}

}  // namespace

Spans Piece::Work() const {
  return section ? claim.planner->Narrow(claim.work, *section) : claim.work;
}

Count Piece::Claimed() const {
  return section ? SubtotalIn(claim.subtotals, *section) : claim.count;
}

absl::StatusOr<Recounted> Recount(const Claim& claim, const Spans& work,
                                  const std::vector<Device>& devices, Weight affordable) {
  const bool affords_slow =
      claim.planner->slow_kernel().slowdown * WeighAll(*claim.planner, work) <= affordable;
  for (auto device = devices.rbegin(); device != devices.rend(); ++device) {
    const KernelEntry* const kernel =
        KernelToCheck(*device, claim.problem, *claim.planner, claim.kernel, affords_slow);
    if (kernel == nullptr) continue;
    Recounted found = {.device = &*device, .kernel = kernel};
    ProgressBar bar;
    const auto record = [&](const LocalResult& result) {
      found.count += result.progress.count;
      AddTo(found.subtotals, result.progress.subtotals);
      found.seconds += result.progress.seconds;
      return absl::OkStatus();
    };
    const auto watch = [&](double share) {
      bar.Show(claim.problem, Count(), share);
      return absl::OkStatus();
    };
    RETURN_IF_ERROR(RunLocally({{claim.problem, claim.planner, work, kernel}}, {&*device, 1},
                               {record, watch, WasAskedToStop, absl::Seconds(1)})
                        .status());
    return found;
  }
  return absl::InvalidArgumentError("this work needs a CPU; drop --threads 0");
}

absl::Status Verify(const Piece& piece, const std::vector<Device>& devices, Weight affordable) {
  const Claim& claim = piece.claim;
  ASSIGN_OR_RETURN(const Recounted found, Recount(claim, piece.Work(), devices, affordable));
  const Count count = piece.section ? SubtotalIn(found.subtotals, *piece.section) : found.count;
  if (count == piece.Claimed()) return absl::OkStatus();
  return absl::DataLossError(
      absl::StrCat(claim.name, " is WRONG: it claims ", piece.Claimed().ToString(),
                   piece.section ? absl::StrCat(" in section ", *piece.section) : "", ", but has ",
                   count.ToString(), claim.worker.empty() ? "" : "; its worker was " + claim.worker,
                   claim.OnMachine()));
}

}  // namespace nqueens
