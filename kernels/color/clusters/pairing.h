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

  // Neighbors among the listed columns that have one weight, and it is not 0.
  struct Stretch {
    size_t begin;
    size_t end;
    ColumnsWeight weight;
  };

  Pairing(const Weights& weights, const Unit& unit, const Tile& tile);

  // Of the row set in which a color has this closed half and this open one, by their indexes.
  RowsWeight WeightOf(Color color, size_t closed, size_t open) const {
    return color == Color::kWhite ? rows[closed * odd_halves + open]
                                  : rows[rows.size() - 1 - (open * odd_halves + closed)];
  }

  Table shared;
  std::vector<Table> others;
  std::vector<std::vector<Stretch>> stretches;  // For each of the others.
  size_t odd_halves;                            // Of the tile's rows.
  std::vector<RowsWeight> rows;                 // By white's even half, then by its odd one.
};

}  // namespace nqueens::color
