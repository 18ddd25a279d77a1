#include "kernels/color/clusters/unit_cost.h"

#include <algorithm>
#include <cmath>

#include "kernels/color/cost_fit.h"

namespace nqueens::color {
namespace {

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
  ColorModel(int n, int white_even_queens, Color color) : n_(n) {
    const int white_queens = 2 * white_even_queens - n % 2;
    queens_ = color == Color::kWhite ? white_queens : n - white_queens;
  }

  EntryTerms Terms(double spread, const HalfFamily& open) const {
    const double s = (std::max(n_, kSmallestTimedBoard) - kTypicalBoard) / kTermUnit;
    const double x =
        std::clamp(queens_ - n_ / 2.0, kLeastExtraQueens, kMostExtraQueens) / kTermUnit;
    const double d = spread;
    const double m = std::log(open.size());
    const double f = (open.chosen() - SizeOf(open.open) / 2.0) / 2;
    return {1, s, s * s, x, x * x, s * x, x * x * x, d, d * x, d * s, m, m * m, f, f * x};
  }

  Weight EntryCost(double spread, const HalfFamily& open = {}) const {
    constexpr Weight kNanosecond = 1e-9;
    return kNanosecond *
           Predict(IsCrowded(n_, queens_) ? kListingFit : kCountingFit, Terms(spread, open));
  }

 private:
  int n_;
  int queens_;
};

double RowsSpread(int n, const Tile& tile, Color color) {
  return MeanSpread(n, 0, tile.Rows(n, color, 0)) + MeanSpread(n, 1, tile.Rows(n, color, 1));
}

}  // namespace

EntryTerms TermsOf(int n, const Tile& tile, Color color, HalfSet white_even) {
  return ColorModel(n, SizeOf(white_even), color)
      .Terms(RowsSpread(n, tile, color) + SpreadOf(n, 0, EvenColumns(n, white_even, color)),
             tile.Rows(n, color, 1 - ClosedParity(color)));
}

Weight RowsFactor(int n, const Tile& tile, Color color) {
  if (tile.size() == 0) return 0;
  const HalfFamily closed = tile.Rows(n, color, ClosedParity(color));
  const HalfFamily open = tile.Rows(n, color, 1 - ClosedParity(color));
  const auto entries = static_cast<double>(tile.size() * SubsetsOfSize(n / 2, open.queens).size());
  return kLeastOfTask * static_cast<double>(closed.size()) +
         entries * ColorModel(n, tile.halves[0].queens, color)
                       .EntryCost(RowsSpread(n, tile, color), open);
}

// The spread of the columns adds to that of the rows, and so multiplies the cost.
double ColumnsFactor(int n, HalfSet white_even, Color color) {
  const ColorModel model(n, SizeOf(white_even), color);
  return model.EntryCost(SpreadOf(n, 0, EvenColumns(n, white_even, color))) / model.EntryCost(0);
}

Weight ExpectedCost(int n, const Unit& unit, const Tile& tile) {
  const Color shared = Clustering::SharedColor(unit.leader);
  double others = 0;
  for (const HalfSet even : unit.even_halves) others += ColumnsFactor(n, even, Other(shared));
  return RowsFactor(n, tile, shared) * ColumnsFactor(n, unit.leader, shared) +
         RowsFactor(n, tile, Other(shared)) * others;
}

}  // namespace nqueens::color
