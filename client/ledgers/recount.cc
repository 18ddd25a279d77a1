#include "client/ledgers/recount.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "client/output/progress.h"
#include "kernels/local_run.h"
#include "kernels/status_macros.h"

namespace nqueens {
namespace {

Count SubtotalIn(const Subtotals& subtotals, Section section) {
  return subtotals.contains(section) ? subtotals.at(section) : Count();
}

// Null if the device cannot count it.
const KernelEntry* KernelToCheck(const Claim& claim, const Device& device, bool affords_slow) {
  const KernelEntry* const best = device.BestFor(claim.problem, claim.planner->SuitedKernel());
  if (best == nullptr || best->is_chosen || !claim.planner->SuitedKernel().empty()) return best;
  const KernelEntry* const slow = device.Find(claim.planner->slow_kernel().name);
  if (affords_slow && slow != nullptr && slow->Takes(claim.problem) && slow->name != claim.kernel)
    return slow;
  const auto other = std::ranges::find_if(device.kernels, [&](const KernelEntry& entry) {
    return entry.Takes(claim.problem) && entry.name != claim.kernel;
  });
  return other == device.kernels.end() ? best : &*other;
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
    const KernelEntry* const kernel = KernelToCheck(claim, *device, affords_slow);
    if (kernel == nullptr) continue;
    Recounted found;
    ProgressBar bar;
    const auto record = [&](const LocalResult& result) {
      found.count += result.progress.count;
      AddTo(found.subtotals, result.progress.subtotals);
      bar.Show(claim.problem, result.share_done);
      return absl::OkStatus();
    };
    RETURN_IF_ERROR(RunLocally({{claim.problem, claim.planner, work, kernel}}, {&*device, 1},
                               {record, [] { return false; }, absl::Seconds(1)}));
    return found;
  }
  return absl::InvalidArgumentError("this work needs a CPU; drop --threads 0");
}

absl::Status Verify(const Piece& piece, const std::vector<Device>& devices, Weight affordable) {
  const Claim& claim = piece.claim;
  ASSIGN_OR_RETURN(const Recounted found, Recount(claim, piece.Work(), devices, affordable));
  const Count count = piece.section ? SubtotalIn(found.subtotals, *piece.section) : found.count;
  if (count == piece.Claimed()) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat(
      claim.name, " is WRONG: it claims ", piece.Claimed().ToString(),
      piece.section ? absl::StrCat(" in section ", *piece.section) : "", ", but has ",
      count.ToString(), claim.worker.empty() ? "" : "; its worker was " + claim.worker));
}

}  // namespace nqueens
