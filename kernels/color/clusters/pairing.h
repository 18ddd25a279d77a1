#pragma once

#include <cstdint>
#include <vector>

#include "kernels/color/clusters/unit_walk.h"

namespace nqueens::color {

// How a unit's tables meet: the shared one is multiplied by one of the other color for each even
// half. Only the odd columns that have any weight are listed, in one order for all.
struct Pairing {
  struct Table {
    Color color;
    HalfSet white_even;
    std::vector<uint16_t> ranks = {};  // Of its odd columns, among those of their color.
  };

  struct Product {
    uint8_t weight;
    uint8_t column_class;
  };

  Pairing(const Clustering& clustering, const Unit& unit);

  Table shared;
  std::vector<Table> others;
  std::vector<std::vector<Product>> products;  // For each of the others.
};

}  // namespace nqueens::color
