#include "ledger/recount.h"

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/choice.h"
#include "ledger/origin.h"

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

absl::StatusOr<std::vector<LocalTake>> RecountAll(std::span<const Piece> pieces,
                                                  const Recounter& recounter, Weight affordable) {
  std::vector<LocalTake> takes(pieces.size(), {nullptr, nullptr});
  for (auto device = recounter.devices.rbegin(); device != recounter.devices.rend(); ++device) {
    std::vector<LocalPart> parts;
    std::vector<Progress*> sums;
    for (size_t i = 0; i < pieces.size(); ++i) {
      const Claim& claim = pieces[i].claim;
      const bool affords_slow =
          claim.planner->slow_kernel().slowdown * pieces[i].Weigh() <= affordable;
      const KernelEntry* const kernel =
          KernelToCheck(*device, claim.problem, *claim.planner, claim.kernel, affords_slow);
      if (kernel == nullptr || takes[i].kernel != nullptr) continue;
      takes[i] = {&*device, kernel};
      parts.push_back({claim.problem, claim.planner, pieces[i].Work(), kernel});
      sums.push_back(&takes[i].progress);
    }
    if (parts.empty()) continue;
    const auto record = [&](const LocalResult& result) {
      Progress& sum = *sums[result.part];
      sum.count += result.progress.count;
      AddTo(sum.subtotals, result.progress.subtotals);
      sum.seconds += result.progress.seconds;
      sum.cpu_seconds += result.progress.cpu_seconds;
      sum.card_seconds += result.progress.card_seconds;
      return absl::OkStatus();
    };
    const auto watch = [&](double share) {
      recounter.watch(parts.front().problem, share);
      return absl::OkStatus();
    };
    const LocalRun run = {.record = record,
                          .watch = watch,
                          .must_stop = recounter.must_stop,
                          .longest_checkpoint = absl::Seconds(1),
                          .jobs_held = device->slots + size_t{1}};
    const absl::Status status = RunLocally(parts, {&*device, 1}, run).status();
    recounter.watch(parts.front().problem, 1);
    RETURN_IF_ERROR(status);
  }
  if (std::ranges::count(takes, nullptr, &LocalTake::kernel) == 0) return takes;
  return absl::InvalidArgumentError("this work needs a CPU; drop --threads 0");
}

absl::StatusOr<LocalTake> Recount(const Claim& claim, const Recounter& recounter) {
  ASSIGN_OR_RETURN(const std::vector<LocalTake> takes,
                   RecountAll(std::array{Piece{claim}}, recounter));
  return takes.front();
}

std::string FaultIn(const Piece& piece, const Progress& recounted) {
  const auto fault = [&](Count claimed, Count found, std::optional<Section> section) {
    return claimed == found ? ""
                            : absl::StrCat("it claims ", claimed.ToString(),
                                           section ? absl::StrCat(" in section ", *section) : "",
                                           ", but has ", found.ToString());
  };
  if (piece.section)
    return fault(piece.Claimed(), SubtotalIn(recounted.subtotals, *piece.section), piece.section);
  std::string text = fault(piece.claim.count, recounted.count, std::nullopt);
  // They add up to the count, so a section that the claim lacks shows in another.
  for (const auto& [section, count] : piece.claim.subtotals) {
    if (text.empty()) text = fault(count, SubtotalIn(recounted.subtotals, section), section);
  }
  return text;
}

absl::Status Verify(std::span<const Piece> pieces, const CountInFile& file,
                    const Recounter& recounter, Weight affordable) {
  constexpr size_t kPiecesAtOnce = 512;
  for (size_t first = 0; first < pieces.size(); first += kPiecesAtOnce) {
    const std::span<const Piece> some =
        pieces.subspan(first, std::min(kPiecesAtOnce, pieces.size() - first));
    ASSIGN_OR_RETURN(const std::vector<LocalTake> takes, RecountAll(some, recounter, affordable));
    for (size_t i = 0; i < some.size(); ++i) {
      const Claim& claim = some[i].claim;
      const std::string fault = FaultIn(some[i], takes[i].progress);
      if (fault.empty()) continue;
      return absl::DataLossError(absl::StrCat(
          file.path, ": ", claim.name, " is WRONG: ", fault,
          claim.result
              ? "; it was counted " + OriginOf(*claim.result) + "; " + RemedyFor(claim, file)
              : ""));
    }
  }
  return absl::OkStatus();
}

std::string RemedyFor(const Claim& claim, const CountInFile& file) {
  const std::string handle = HandleOf(claim.result->run().worker());
  const std::string without = absl::StrCat("--from ", file.path, " --without ", handle);
  if (file.totals.campaign.id() != 0)
    return absl::StrCat("`nqueens quarantine ", handle,
                        "` has that machine's work redone, and so does `count` with `", without,
                        "`");
  return absl::StrCat(
      "to redo that machine's work, give `count` the flags `", without,
      " --ledger redo.ledger`, and then `merge` all ledgers with the same --without");
}

}  // namespace nqueens
