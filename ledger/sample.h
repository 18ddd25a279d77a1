// Picks the claims that an audit counts again.
#pragma once

#include <map>
#include <optional>
#include <random>
#include <vector>

#include "ledger/recount.h"

namespace nqueens {

// A random sample of the claims that are light enough, or have a subtotal that is. A claim's chance
// is in proportion to its work. Those with solutions go first: most work that has none is skipped
// unread, and would test nothing.
class ClaimSample {
 public:
  ClaimSample(size_t size, Weight heaviest, uint64_t seed)
      : size_(size), heaviest_(heaviest), random_(seed) {}

  void Offer(const Claim& claim);

  // At least one is of the main part, if any of those is light enough.
  std::vector<Piece> Picked() const;
  // If no main piece with solutions was light enough: the lightest main claim that has any.
  std::optional<Piece> LightestPassedOver() const;

  // To be picked whole.
  int64_t too_heavy() const { return too_heavy_; }
  std::optional<int64_t> heavy_example() const { return heavy_example_; }

 private:
  // The least wins.
  struct Draw {
    bool is_empty;
    double wait;

    auto operator<=>(const Draw& other) const = default;  // NOLINT(modernize-use-nullptr)
  };

  std::optional<Piece> LightPieceOf(const Claim& claim);

  size_t size_;
  Weight heaviest_;
  std::mt19937_64 random_;
  std::multimap<Draw, Piece> picked_;
  std::optional<std::pair<Draw, Piece>> best_main_;
  std::optional<std::pair<Weight, Piece>> lightest_main_;
  int64_t too_heavy_ = 0;
  std::optional<int64_t> heavy_example_;
};

}  // namespace nqueens
