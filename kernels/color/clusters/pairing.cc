#include "kernels/color/clusters/pairing.h"

#include <algorithm>

namespace nqueens::color {

Pairing::Pairing(const Weights& weights, const Unit& unit, const Tile& tile)
    : shared{Clustering::SharedColor(unit.leader), unit.leader},
      stretches(unit.even_halves.size()),
      odd_halves(tile.halves[1].size()) {
  const int n = weights.n();
  const std::vector<HalfSet> odd_rows = tile.halves[1].Members();
  for (const HalfSet even : tile.halves[0].Members()) {
    for (const HalfSet odd : odd_rows) rows.push_back(weights.OfRows(RowsOf({even, odd})));
  }
  for (const HalfSet even : unit.even_halves) others.push_back({Other(shared.color), even});

  const auto columns_of = [&](const Table& other, HalfSet odd) {
    return other.white_even == unit.leader ? Halves{unit.leader, odd}
                                           : TwinOf(n, {unit.leader, odd});
  };
  struct Line {
    HalfSet odd;
    std::array<ColumnsWeight, 2> weights;
  };
  std::vector<Line> lines;
  for (const HalfSet odd : SubsetsOfSize(n / 2, unit.cluster.size)) {
    Line line = {odd, {}};
    for (size_t i = 0; i < others.size(); ++i)
      line.weights[i] = weights.OfColumns(columns_of(others[i], odd));
    if (line.weights[0].factor + line.weights[1].factor > 0) lines.push_back(line);
  }
  std::ranges::stable_sort(lines, {}, &Line::weights);

  const auto add = [&](Table& table, HalfSet white_odd) {
    table.ranks.push_back(
        SubsetRanks()[table.color == Color::kWhite ? white_odd : white_odd ^ LowBits(n / 2)]);
  };
  for (const Line& line : lines) {
    add(shared, line.odd);
    for (size_t i = 0; i < others.size(); ++i) {
      const size_t place = others[i].ranks.size();
      add(others[i], columns_of(others[i], line.odd).odd);
      if (line.weights[i].factor == 0) continue;
      std::vector<Stretch>& own = stretches[i];
      if (own.empty() || own.back().end != place || own.back().weight != line.weights[i])
        own.push_back({place, place, line.weights[i]});
      ++own.back().end;
    }
  }
}

}  // namespace nqueens::color
