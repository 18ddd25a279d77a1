// A cost model is a Poisson regression: the logarithm of a cost is a weighted sum of some terms.
// tests/bench/refit finds the weights from timings.
#pragma once

#include <array>
#include <cmath>
#include <numeric>

namespace nqueens::color {

template <size_t kTerms>
double Predict(const std::array<double, kTerms>& fit, const std::array<double, kTerms>& terms) {
  return std::exp(std::inner_product(fit.begin(), fit.end(), terms.begin(), 0.0));
}

}  // namespace nqueens::color
