#include "kernels/color/families/term_cost.h"

#include <algorithm>
#include <cmath>

#include "kernels/color/cost_fit.h"
#include "kernels/color/families/family.h"

namespace nqueens::color {

bool IsOverfull(const Term& term, Color color) {
  return std::ranges::any_of(kOverfull, [&](const Overfull& limit) {
    return term.n() >= limit.least_board && term.Crowding(color) >= limit.crowding;
  });
}

TableTerms TermsOf(const Term& term, Color color) {
  const double s = std::max(term.n(), kSmallestJoinedBoard) - kTypicalJoinedBoard;
  const double x = std::max(term.Crowding(color), kLeastCrowding);
  const double d = std::log(term.RowSpread(color));
  return {1, s, s * s, x, x * x, s * x, d, d * x, std::log(term.RectangleShare())};
}

Weight CostOfTable(const Term& term, Color color) {
  return Predict(IsOverfull(term, color) ? kTallyingFit : kJoiningFit, TermsOf(term, color));
}

Weight ExpectedCost(std::span<const Term> family) {
  Weight cost = 0;
  const Term* previous = nullptr;
  for (const Term& term : family) {
    cost += kLeastOfTerm;
    if (term.IsSurelyZero()) continue;
    cost += Predict(kDotFit, {1, TermsOf(term, Color::kWhite)[1]}) * term.RectangleShare();
    for (const Color color : kColors) {
      if (previous == nullptr || !ShareTable(*previous, term, color))
        cost += CostOfTable(term, color) * std::sqrt(term.Openness(color));
    }
    previous = &term;
  }
  return cost;
}

}  // namespace nqueens::color
