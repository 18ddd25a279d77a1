// Counts a file's claims again.
#pragma once

#include <optional>
#include <vector>

#include "kernels/runtime/local_run.h"
#include "ledger/ledger.h"

namespace nqueens {

// A claim, or only one of its subtotals.
struct Piece {
  Claim claim;
  std::optional<Section> section = std::nullopt;

  Spans Work() const;
  Weight Weigh() const { return WeighAll(*claim.planner, Work()); }
  Count Claimed() const;
};

// Where claims are counted again, and who follows that.
struct Recounter {
  const std::vector<Device>& devices;
  // Takes the share of the piece in hand that is done, and 1 when it is put down.
  std::function<void(const Problem&, double)> watch = [](const Problem&, double) {};
  std::function<bool()> must_stop = nullptr;
};

// Counts all at once, each with another kernel than its claim's, where a second is fit for the
// work; and with the slow one that shares no code, if that is expected to take at most
// `affordable`.
absl::StatusOr<std::vector<LocalTake>> RecountAll(std::span<const Piece> pieces,
                                                  const Recounter& recounter,
                                                  Weight affordable = 0);
absl::StatusOr<LocalTake> Recount(const Claim& claim, const Recounter& recounter);

// Empty if the recount bears out the piece's count and its subtotals; or else how it does not.
std::string FaultIn(const Piece& piece, const Progress& recounted);

// DataLoss, naming the first, its origin and the way to redo it, if any of the file's pieces is
// wrong.
absl::Status Verify(std::span<const Piece> pieces, const CountInFile& file,
                    const Recounter& recounter, Weight affordable = 0);

// How to have the results of a claim's machine counted again.
std::string RemedyFor(const Claim& claim, const CountInFile& file);

}  // namespace nqueens
