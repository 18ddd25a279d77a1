#pragma once

#include <cstdint>
#include <vector>

#include "kernels/color/clusters/unit_walk.h"

namespace nqueens::color {

// How a unit's tables meet. One color's is kept, and the other's, one for each of the unit's even
// halves, are multiplied in as they appear. Odd columns go by their rank among those of their
// color.
struct Pairing {
  struct Partner {
    uint16_t rank;
    uint16_t weight;
  };

  Pairing(const Clustering& clustering, const Unit& unit);

  Color kept_color;
  // The kept color's odd columns that have any weight, with the leader's even ones.
  std::vector<uint16_t> kept_ranks;
  // For each even half, and for each of those.
  std::vector<std::vector<Partner>> partners;
};

}  // namespace nqueens::color
