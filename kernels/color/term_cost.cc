#include "kernels/color/term_cost.h"

#include <algorithm>
#include <cmath>

#include "kernels/color/family.h"
#include "kernels/color/filling.h"

namespace nqueens::color {
namespace {

// Least-squares fits to the logarithms of timed tables of N=16 to 28. One table is off by about
// 40%, and sums of many by much less.
Weight TableCost(const Term& term, Color color) {
  const double size = std::max(term.n(), 12) - 22;
  const double crowding = std::max(term.Crowding(color), -2.0);
  const double spread = std::log(term.RowSpread(color));
  const double share = term.RectangleShare();
  if (FillingOf(term, color) == Filling::kTally) {
    return std::exp(-3.85 + size * (0.897 + 0.029 * size) + crowding * (-0.486 + 0.023 * crowding) +
                    spread * (6.27 - 0.84 * crowding)) *
           std::pow(share, 0.779);
  }
  return std::exp(-5.80 + size * (0.983 + 0.034 * size + 0.065 * crowding) +
                  0.067 * (term.n() % 2) + crowding * (0.611 - 0.051 * crowding) +
                  spread * (0.524 + 0.225 * crowding)) *
         std::pow(share, 0.507);
}

}  // namespace

Weight ExpectedCost(std::span<const Term> family) {
  constexpr Weight kLeast = 2e-6;
  Weight cost = 0;
  const Term* previous = nullptr;
  for (const Term& term : family) {
    cost += kLeast;
    if (term.IsSurelyZero()) continue;
    for (const Color color : kColors) {
      if (previous == nullptr || !ShareTable(*previous, term, color))
        cost += TableCost(term, color);
    }
    previous = &term;
  }
  return cost;
}

}  // namespace nqueens::color
