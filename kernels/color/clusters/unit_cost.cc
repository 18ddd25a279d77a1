#include "kernels/color/clusters/unit_cost.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "kernels/color/stems/tuning.h"

namespace nqueens::color {
namespace {

// A Poisson regression on timed tasks of N=16 to 32, for the logarithm of an entry's nanoseconds.
// One task is off by about 30%.
struct Fit {
  std::array<double, 7> by_size;     // 1, s, s^2, x, x^2, s x, x^3; for the size s and crowding x.
  std::array<double, 3> by_spread;   // 1, x, s.
  std::array<double, 4> by_sharing;  // m, m^2, f, f x; for e^m members with an excess f of rows.
};

constexpr Fit kCounting = {{5.512, 1.076, 0.302, 1.488, -0.199, 0.306, -0.270},
                           {0.363, 0.289, 0.217},
                           {-0.718, 0.067, 0.335, 0.205}};
constexpr Fit kListing = {{12.235, 2.982, 0.497, -11.206, 4.740, -1.180, 0.000},
                          {1.392, -0.251, 0.274},
                          {-0.973, 0.099, 0.022, 0.239}};

template <size_t kTerms>
double Dot(const std::array<double, kTerms>& factors, const std::array<double, kTerms>& terms) {
  return std::inner_product(factors.begin(), factors.end(), terms.begin(), 0.0);
}

// How much farther from the center these lines lie than usual.
double SpreadOf(int n, int parity, HalfSet lines) {
  int squares = 0;
  for (HalfSet rest = lines; rest != 0; rest &= rest - 1) {
    const int offset = 2 * (2 * std::countr_zero(rest) + parity) - (n - 1);
    squares += offset * offset;
  }
  return squares / static_cast<double>(std::max(1, n * n)) - SizeOf(lines) / 3.0;
}

double MeanSpread(int n, int parity, const HalfFamily& family) {
  return SpreadOf(n, parity, family.fixed) +
         SpreadOf(n, parity, family.open) * family.chosen() / std::max(1, SizeOf(family.open));
}

class ColorModel {
 public:
  ColorModel(int n, int white_even_queens, Color color) : size_((std::max(n, 16) - 26) / 4.0) {
    const int white_queens = 2 * white_even_queens - n % 2;
    const int queens = color == Color::kWhite ? white_queens : n - white_queens;
    crowding_ = std::clamp(queens - n / 2.0, -5.0, 7.0) / 4;
    fit_ = stems::IsTooCrowdedToCount(n, queens) ? &kListing : &kCounting;
  }

  double SpreadFactor(double spread) const {
    return std::exp(spread * Dot(fit_->by_spread, {1, crowding_, size_}));
  }

  Weight EntryCost(const HalfFamily& open) const {
    const double s = size_;
    const double x = crowding_;
    const double m = std::log(open.size());
    const double f = (open.chosen() - SizeOf(open.open) / 2.0) / 2;
    return 1e-9 * std::exp(Dot(fit_->by_size, {1, s, s * s, x, x * x, s * x, x * x * x}) +
                           Dot(fit_->by_sharing, {m, m * m, f, f * x}));
  }

 private:
  double size_;
  double crowding_;
  const Fit* fit_;
};

}  // namespace

Weight RowsFactor(int n, const Tile& tile, Color color) {
  constexpr Weight kLeastOfTask = 3e-6;
  if (tile.size() == 0) return 0;
  const int parity = ClosedParity(color);
  const HalfFamily closed = tile.Rows(n, color, parity);
  const HalfFamily open = tile.Rows(n, color, 1 - parity);
  const ColorModel model(n, tile.halves[0].queens, color);
  const auto entries = static_cast<double>(tile.size() * SubsetsOfSize(n / 2, open.queens).size());
  return kLeastOfTask * static_cast<double>(closed.size()) +
         entries * model.EntryCost(open) *
             model.SpreadFactor(MeanSpread(n, parity, closed) + MeanSpread(n, 1 - parity, open));
}

double ColumnsFactor(int n, HalfSet white_even, Color color) {
  return ColorModel(n, SizeOf(white_even), color)
      .SpreadFactor(SpreadOf(n, 0, EvenColumns(n, white_even, color)));
}

Weight ExpectedCost(int n, const Unit& unit, const Tile& tile) {
  const Color shared = Clustering::SharedColor(unit.leader);
  double others = 0;
  for (const HalfSet even : unit.even_halves) others += ColumnsFactor(n, even, Other(shared));
  return RowsFactor(n, tile, shared) * ColumnsFactor(n, unit.leader, shared) +
         RowsFactor(n, tile, Other(shared)) * others;
}

}  // namespace nqueens::color
