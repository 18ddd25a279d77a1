#include "ledger/sample.h"

#include <algorithm>
#include <limits>

namespace nqueens {

// Each claim waits for a random time, at a rate that is its weight. The first to arrive are then a
// sample by weight (Efraimidis and Spirakis).
void ClaimSample::Offer(const Claim& claim) {
  if (size_ == 0) return;
  const Weight weight = WeighAll(*claim.planner, claim.work);
  const bool is_heavy = weight > heaviest_;
  if (is_heavy && random_() % ++too_heavy_ == 0) heavy_example_ = claim.id;
  const Draw draw = {claim.count == Count(),
                     std::exponential_distribution<>()(random_) /
                         std::max<double>(weight, std::numeric_limits<float>::min())};
  if (claim.IsMain() && !draw.is_empty && (!lightest_main_ || weight < lightest_main_->first))
    lightest_main_ = {weight, {claim}};

  const bool leads_main = claim.IsMain() && (!best_main_ || draw < best_main_->first);
  if (!leads_main && picked_.size() == size_ && draw > picked_.rbegin()->first) return;
  const std::optional<Piece> piece = is_heavy ? LightPieceOf(claim) : Piece{claim};
  if (!piece) return;
  if (leads_main) best_main_ = {draw, *piece};
  picked_.emplace(draw, *piece);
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
    if (piece.Weigh() <= heaviest_) return piece;
  }
  return std::nullopt;
}

std::vector<Piece> ClaimSample::Picked() const {
  std::vector<Piece> pieces;
  pieces.reserve(picked_.size());
  for (const auto& [draw, piece] : picked_) pieces.push_back(piece);
  if (best_main_ && !picked_.contains(best_main_->first)) pieces.back() = best_main_->second;
  return pieces;
}

std::optional<Piece> ClaimSample::LightestPassedOver() const {
  if (!lightest_main_ || (best_main_ && !best_main_->first.is_empty)) return std::nullopt;
  return lightest_main_->second;
}

}  // namespace nqueens
