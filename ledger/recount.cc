#include "ledger/recount.h"

#include "absl/strings/str_cat.h"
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

absl::StatusOr<Recounted> Recount(const Claim& claim, const Spans& work, const Recounter& recounter,
                                  Weight affordable) {
  const bool affords_slow =
      claim.planner->slow_kernel().slowdown * WeighAll(*claim.planner, work) <= affordable;
  for (auto device = recounter.devices.rbegin(); device != recounter.devices.rend(); ++device) {
    const KernelEntry* const kernel =
        KernelToCheck(*device, claim.problem, *claim.planner, claim.kernel, affords_slow);
    if (kernel == nullptr) continue;
    Recounted found = {.device = &*device, .kernel = kernel};
    const auto record = [&](const LocalResult& result) {
      found.count += result.progress.count;
      AddTo(found.subtotals, result.progress.subtotals);
      found.seconds += result.progress.seconds;
      return absl::OkStatus();
    };
    const auto watch = [&](double share) {
      recounter.watch(claim.problem, share);
      return absl::OkStatus();
    };
    const absl::Status status =
        RunLocally({{claim.problem, claim.planner, work, kernel}}, {&*device, 1},
                   {record, watch, recounter.must_stop, absl::Seconds(1)})
            .status();
    recounter.watch(claim.problem, 1);
    RETURN_IF_ERROR(status);
    return found;
  }
  return absl::InvalidArgumentError("this work needs a CPU; drop --threads 0");
}

absl::Status Verify(const Piece& piece, const Recounter& recounter, Weight affordable) {
  const Claim& claim = piece.claim;
  ASSIGN_OR_RETURN(const Recounted found, Recount(claim, piece.Work(), recounter, affordable));
  const Count count = piece.section ? SubtotalIn(found.subtotals, *piece.section) : found.count;
  if (count == piece.Claimed()) return absl::OkStatus();
  return absl::DataLossError(
      absl::StrCat(claim.name, " is WRONG: it claims ", piece.Claimed().ToString(),
                   piece.section ? absl::StrCat(" in section ", *piece.section) : "", ", but has ",
                   count.ToString(), claim.worker.empty() ? "" : "; its worker was " + claim.worker,
                   claim.OnMachine()));
}

}  // namespace nqueens
