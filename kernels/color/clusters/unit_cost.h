// What a unit is expected to cost. Nothing here is stored.
#pragma once

#include "kernels/color/clusters/cost_table.h"
#include "kernels/color/clusters/unit_walk.h"

namespace nqueens::color {

// Such a color has few leaves for its placements, and so another cost.
constexpr bool IsCrowded(int n, int queens) { return 2 * queens - n >= kCrowdingMargin; }

// What the cost of a table's entries is fitted to.
EntryTerms TermsOf(int n, const Tile& tile, Color color, HalfSet white_even);

// One color's table costs the product of a factor for its rows and one for its even columns.
Weight RowsFactor(int n, const Tile& tile, Color color);
double ColumnsFactor(int n, HalfSet white_even, Color color);

// The shared color's table is filled once, and the other for each of the unit's even halves.
Weight ExpectedCost(int n, const Unit& unit, const Tile& tile);

}  // namespace nqueens::color
