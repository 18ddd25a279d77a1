#include "kernels/color/clusters/pairing.h"

#include <algorithm>

namespace nqueens::color {

Pairing::Pairing(const Clustering& clustering, const Unit& unit)
    : shared{Clustering::SharedColor(unit.leader), unit.leader}, products(unit.even_halves.size()) {
  const int width = clustering.n() / 2;
  const auto add = [&](Table& table, HalfSet white_odd) {
    table.ranks.push_back(
        SubsetRanks()[table.color == Color::kWhite ? white_odd : white_odd ^ LowBits(width)]);
  };
  for (const HalfSet even : unit.even_halves) others.push_back({Other(shared.color), even});
  // Halves with the same central lines have the same classes, and make long runs.
  const std::span<const uint16_t> all = SubsetsOfSize(width, unit.cluster.size);
  std::vector<HalfSet> odd_halves(all.begin(), all.end());
  const HalfSet central = HalvesOf(clustering.central_rows()).odd;
  if (clustering.n() % 2 == 0)
    std::ranges::stable_sort(odd_halves, {}, [&](HalfSet odd) { return odd & central; });
  for (const HalfSet odd : odd_halves) {
    const auto columns_of = [&](const Table& other) {
      const Halves columns = {unit.leader, odd};
      return other.white_even == unit.leader ? columns : clustering.Flipped(columns);
    };
    const auto weight_of = [&](const Table& other) {
      return static_cast<uint8_t>(clustering.ColumnWeight(unit.cluster, columns_of(other)));
    };
    if (weight_of(others.front()) + weight_of(others.back()) == 0) continue;
    add(shared, odd);
    for (size_t i = 0; i < others.size(); ++i) {
      const Halves columns = columns_of(others[i]);
      add(others[i], columns.odd);
      products[i].push_back({weight_of(others[i]),
                             static_cast<uint8_t>(clustering.ClassOf(unit.cluster.size, columns))});
    }
  }
}

}  // namespace nqueens::color
