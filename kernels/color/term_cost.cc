#include "kernels/color/term_cost.h"

#include <algorithm>
#include <cmath>

#include "kernels/color/family.h"
#include "kernels/color/filling.h"

namespace nqueens::color {
namespace {

double SizeOver22(const Term& term) { return std::max(term.n(), 12) - 22; }

Weight DotCost(const Term& term) {
  return 4e-5 * std::pow(1.9, SizeOver22(term)) * term.RectangleShare();
}

}  // namespace

// Poisson regressions on timed tables of N=16 to 30. One table may be off by a factor of two, but
// the sum for each N is within a quarter.
Weight TableCost(const Term& term, Color color) {
  const double size = SizeOver22(term);
  const double crowding = std::max(term.Crowding(color), -2.0);
  const double spread = std::log(term.RowSpread(color));
  const double share = term.RectangleShare();
  if (FillingOf(term, color) == Filling::kTally) {
    return std::exp(-4.29 + size * (0.979 + 0.030 * size) + crowding * (-0.506 + 0.017 * crowding) +
                    spread * (5.30 - 0.479 * crowding)) *
           std::pow(share, 0.771);
  }
  return std::exp(-6.43 + size * (1.029 + 0.024 * size + 0.044 * crowding) +
                  crowding * (0.628 - 0.101 * crowding) + spread * (0.768 + 0.356 * crowding)) *
         std::pow(share, 0.695);
}

Weight ExpectedCost(std::span<const Term> family) {
  constexpr Weight kLeast = 2e-6;
  Weight cost = 0;
  const Term* previous = nullptr;
  for (const Term& term : family) {
    cost += kLeast;
    if (term.IsSurelyZero()) continue;
    cost += DotCost(term);
    for (const Color color : kColors) {
      if (previous == nullptr || !ShareTable(*previous, term, color))
        cost += TableCost(term, color) * std::pow(term.Openness(color), 0.5);
    }
    previous = &term;
  }
  return cost;
}

}  // namespace nqueens::color
