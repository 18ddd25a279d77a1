#include "kernels/color/clusters/pairing.h"

#include <algorithm>

namespace nqueens::color {

Pairing::Pairing(const Clustering& clustering, const Unit& unit)
    : kept_color(Clustering::SharedColor(unit.leader)), partners(unit.even_halves.size()) {
  const int width = clustering.n() / 2;
  const auto rank_of = [&](HalfSet white_odd, Color color) {
    return SubsetRanks()[color == Color::kWhite ? white_odd : white_odd ^ LowBits(width)];
  };
  for (const HalfSet odd : SubsetsOfSize(width, unit.cluster.size)) {
    bool has_weight = false;
    for (size_t i = 0; i < partners.size(); ++i) {
      Halves columns = {unit.leader, odd};
      if (unit.even_halves[i] != unit.leader) columns = clustering.Flipped(columns);
      const auto weight = static_cast<uint16_t>(clustering.ColumnWeight(unit.cluster, columns));
      partners[i].push_back({rank_of(columns.odd, Other(kept_color)), weight});
      has_weight |= weight != 0;
    }
    if (has_weight) {
      kept_ranks.push_back(rank_of(odd, kept_color));
    } else {
      for (std::vector<Partner>& list : partners) list.pop_back();
    }
  }
}

}  // namespace nqueens::color
