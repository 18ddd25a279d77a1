#include "client/ledgers/recount.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/executor.h"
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
    Executor executor(*device);
    ASSIGN_OR_RETURN(const Progress found,
                     RunOn(executor, {claim.problem, claim.planner, kernel, work}));
    return Recounted{found.count, found.subtotals};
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

void ClaimSample::Offer(const Claim& claim) {
  if (size_ == 0) return;
  const bool is_heavy = WeighAll(*claim.planner, claim.work) > heaviest_;
  if (is_heavy && random_() % ++too_heavy_ == 0) heavy_example_ = claim.id;
  const std::pair rank(claim.count == Count(), random_());
  if (picked_.size() == size_ && rank > picked_.rbegin()->first) return;
  if (std::optional<Piece> piece = is_heavy ? LightPieceOf(claim) : Piece{claim})
    picked_.emplace(rank, *std::move(piece));
  if (picked_.size() > size_) picked_.erase(std::prev(picked_.end()));
}

std::optional<Piece> ClaimSample::LightPieceOf(const Claim& claim) {
  constexpr size_t kTries = 4;
  std::vector<std::pair<Section, Count>> tried;
  std::sample(claim.subtotals.begin(), claim.subtotals.end(), std::back_inserter(tried), kTries,
              random_);
  std::ranges::shuffle(tried, random_);
  for (const auto& [section, count] : tried) {
    Piece piece = {claim, section};
    if (WeighAll(*claim.planner, piece.Work()) <= heaviest_) return piece;
  }
  return std::nullopt;
}

std::vector<Piece> ClaimSample::Picked() const {
  std::vector<Piece> pieces;
  pieces.reserve(picked_.size());
  for (const auto& [rank, piece] : picked_) pieces.push_back(piece);
  return pieces;
}

}  // namespace nqueens
