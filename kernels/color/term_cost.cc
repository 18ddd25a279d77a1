#include "kernels/color/term_cost.h"

#include <algorithm>
#include <cmath>

namespace nqueens::color {

// A least-squares fit to the logarithms of 3,000 timed terms of N=18 to 28. Single terms are off by
// about 30%, and sums of many by much less.
Weight ExpectedCost(const Term& term) {
  constexpr Weight kLeast = 2e-6;
  if (term.IsSurelyZero()) return kLeast;
  const int n = term.n();
  const int white = term.Queens(Color::kWhite);
  const int crowded = std::max(white, n - white);
  const double excess = crowded - n / 2.0;
  // Rows that lie wide apart leave a crowded color more placements.
  const double usual_spread = (crowded - 1) * n * (n + 1) / 12.0;
  const double spread =
      crowded < 2 ? 1
                  : term.RowSpread(crowded == white ? Color::kWhite : Color::kBlack) / usual_spread;
  const double size = std::max(n, 12) - 22;
  return kLeast + std::exp(-4.89 + 1.094 * size + 0.018 * size * size +
                           excess * (0.209 - 0.029 * excess + 0.562 * std::log(spread))) *
                      std::pow(term.RectangleShare(), 0.653);
}

}  // namespace nqueens::color
