#include "kernels/color/clusters/twins.h"

#include <algorithm>

#include "kernels/color/clusters/cost_table.h"

namespace nqueens::color {
namespace {

ColorModel ModelOf(int n, int white_even_queens, Color color) {
  const int white_queens = 2 * white_even_queens - n % 2;
  const int queens = color == Color::kWhite ? white_queens : n - white_queens;
  return {kClusterFits, n, queens, 2 * queens - n >= kCrowdingMargin};
}

double MeanSpread(int n, int parity, const HalfFamily& family) {
  return SpreadOf(n, parity, family.fixed) +
         SpreadOf(n, parity, family.open) * family.chosen() / std::max(1, SizeOf(family.open));
}

TableCost CostOfTable(int n, const Box& box, Color color, double columns_spread) {
  if (box.size() == 0) return {};
  const HalfFamily closed = box.Rows(n, color, ClosedParity(color));
  const HalfFamily open = box.Rows(n, color, 1 - ClosedParity(color));
  const ColorModel model = ModelOf(n, box.halves[0].queens, color);
  const EntryTerms terms =
      model.Terms(MeanSpread(n, 0, box.Rows(n, color, 0)) +
                      MeanSpread(n, 1, box.Rows(n, color, 1)) + columns_spread,
                  static_cast<double>(open.size()), (open.chosen() - SizeOf(open.open) / 2.0) / 2);
  const auto entries = static_cast<double>(box.size() * SubsetsOfSize(n / 2, open.queens).size());
  return {kLeastOfTask * static_cast<double>(closed.size()) + entries * model.EntryCost(terms),
          entries, terms};
}

Side SideOf(int n, const Box& box, Color color, std::span<const HalfSet> white_evens) {
  const int open_parity = 1 - ClosedParity(color);
  Side side = {.closed_parity = ClosedParity(color),
               .is_crowded = ModelOf(n, box.halves[0].queens, color).is_crowded,
               .pool = box.Rows(n, color, open_parity).Members()};
  for (const HalfSet open : side.pool) {
    const HalfSet closed = open ^ LowBits(HalfWidth(n, open_parity));
    side.links.push_back({open, closed, color == Color::kWhite ? open : closed});
  }
  for (const HalfSet white_even : white_evens) {
    const HalfSet columns = EvenColumns(n, white_even, color);
    side.tables.push_back({columns, CostOfTable(n, box, color, SpreadOf(n, 0, columns))});
  }
  return side;
}

}  // namespace

Weight RowsFactor(int n, const Box& box, Color color) {
  return CostOfTable(n, box, color, 0).weight;
}

// The spread of the columns adds to that of the rows, and so multiplies the cost.
double ColumnsFactor(int n, HalfSet white_even, Color color) {
  const ColorModel model = ModelOf(n, SizeOf(white_even), color);
  const auto cost = [&](double spread) { return model.EntryCost(model.Terms(spread, 1, 0)); };
  return cost(SpreadOf(n, 0, EvenColumns(n, white_even, color))) / cost(0);
}

TileSize Twins::Measure(int n, const Box& box) const {
  const Color shared = Clustering::SharedColor(leader);
  double others = 0;
  for (const HalfSet even : even_halves) others += ColumnsFactor(n, even, Other(shared));
  return {RowsFactor(n, box, shared) * ColumnsFactor(n, leader, shared) +
              RowsFactor(n, box, Other(shared)) * others,
          {box.halves[1 - ClosedParity(shared)].size(), box.halves[ClosedParity(shared)].size()},
          even_halves.size(),
          SubsetsOfSize(n / 2, box.halves[1].queens).size()};
}

Tile Twins::TileOf(int n, const Box& box, const Weights& weights) const {
  const Color shared = Clustering::SharedColor(leader);
  const auto weigh = [shared, of_rows = weights.of_rows](Link first, Link second) {
    // White's open rows are the odd ones.
    return of_rows(shared == Color::kWhite ? RowsOf({second.name, first.name})
                                           : RowsOf({first.name, second.name}));
  };
  Tile tile = {
      n, {SideOf(n, box, shared, {&leader, 1}), SideOf(n, box, Other(shared), even_halves)}, weigh};
  const auto odd_columns = [&](Color color, HalfSet white_odd) {
    return color == Color::kWhite ? white_odd : white_odd ^ LowBits(n / 2);
  };
  std::vector<Meeting> meetings;
  for (const HalfSet odd : SubsetsOfSize(n / 2, box.halves[1].queens)) {
    Meeting& meeting = meetings.emplace_back(Meeting{odd_columns(shared, odd)});
    for (size_t i = 0; i < even_halves.size(); ++i) {
      const Halves columns =
          even_halves[i] == leader ? Halves{leader, odd} : TwinOf(n, {leader, odd});
      meeting.others[i] = odd_columns(Other(shared), columns.odd);
      meeting.weights[i] = weights.of_columns(columns);
    }
  }
  PairColumns(std::move(meetings), tile);
  return tile;
}

}  // namespace nqueens::color
