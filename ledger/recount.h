// Counts a file's claims again.
#pragma once

#include <optional>
#include <vector>

#include "kernels/device.h"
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

struct Recounted {
  Count count;
  Subtotals subtotals;
  const Device* device = nullptr;
  const KernelEntry* kernel = nullptr;
  double seconds = 0;
};

// With another kernel than the claim's, where a second is fit for the work; and with the slow one
// that shares no code, if that is expected to take at most `affordable`.
absl::StatusOr<Recounted> Recount(const Claim& claim, const Spans& work, const Recounter& recounter,
                                  Weight affordable = 0);

// DataLoss if the piece is wrong.
absl::Status Verify(const Piece& piece, const Recounter& recounter, Weight affordable = 0);

}  // namespace nqueens
