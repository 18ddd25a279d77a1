// Counts a file's claims again.
#pragma once

#include <map>
#include <optional>
#include <random>
#include <vector>

#include "client/ledgers/ledger.h"
#include "kernels/device.h"

namespace nqueens {

// A claim, or only one of its subtotals.
struct Piece {
  Claim claim;
  std::optional<Section> section = std::nullopt;

  Spans Work() const;
  Count Claimed() const;
};

struct Recounted {
  Count count;
  Subtotals subtotals;
};

// With another kernel than the claim's, where a second is fit for the work; and with the slow one
// that shares no code, if that is expected to take at most `affordable`.
absl::StatusOr<Recounted> Recount(const Claim& claim, const Spans& work,
                                  const std::vector<Device>& devices, Weight affordable = 0);

// DataLoss if the piece is wrong.
absl::Status Verify(const Piece& piece, const std::vector<Device>& devices, Weight affordable = 0);

// A fair sample of the claims that are light enough, or have a subtotal that is. Those with
// solutions go first: most work that has none is skipped unread, and would test nothing.
class ClaimSample {
 public:
  ClaimSample(size_t size, Weight heaviest) : size_(size), heaviest_(heaviest) {}

  void Offer(const Claim& claim);

  std::vector<Piece> Picked() const;
  // To be picked whole.
  int64_t too_heavy() const { return too_heavy_; }
  std::optional<int64_t> heavy_example() const { return heavy_example_; }

 private:
  std::optional<Piece> LightPieceOf(const Claim& claim);

  size_t size_;
  Weight heaviest_;
  std::mt19937_64 random_{std::random_device()()};
  std::multimap<std::pair<bool, uint64_t>, Piece> picked_;
  int64_t too_heavy_ = 0;
  std::optional<int64_t> heavy_example_;
};

}  // namespace nqueens
