// What the stems kernel is expected to spend on a unit. Nothing here is stored.
#pragma once

#include "kernels/color/clusters/unit_walk.h"
#include "kernels/planner.h"

namespace nqueens::color {

// One color's table costs the product of a factor for its rows and one for its even columns.
Weight RowsFactor(int n, const Tile& tile, Color color);
double ColumnsFactor(int n, HalfSet white_even, Color color);

// The shared color's table is filled once, and the other for each of the unit's even halves.
Weight ExpectedCost(int n, const Unit& unit, const Tile& tile);

}  // namespace nqueens::color
