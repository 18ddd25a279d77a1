// The constants of the frames cut's cost model; `tests/bench/refit frames` rewrites the fits.
// Nothing here changes a count, or the meaning of a stored subproblem.
#pragma once

#include <algorithm>

#include "kernels/color/tiles/table_cost.h"

namespace nqueens::color::frames {

// The term f is the logarithm of the share of all halves that a unit has.
inline constexpr EntryFits kFrameFits = {
    .counting = {4.630, 1.176, 0.266, 1.879, 0.281, 0.395, -0.469, 0.606, 0.489, 0.240, -0.686,
                 0.056, -0.654, -0.172},
    .listing = {9.591, 2.626, 0.393, -10.189, 6.177, -0.339, -1.210, 1.094, 0.142, 0.817, -0.197,
                0.032, 0.053, 0.878}};

// More open halves than this save nothing: a long unit is counted in tiles that have no more.
inline constexpr double kMostSharingHalves = 200;

// Listing is dear in frames, where stems are full. It pays only from so many queens of one color.
constexpr int LeastCrowdedQueens(int n) { return n <= 24 ? n / 2 + 4 : n - 8; }

// A unit is cut only into parts of this weight, since smaller tiles share fewer stems. But even a
// short count has a few hundred.
constexpr Weight LightestPart(Weight whole) { return std::min(30.0, whole / 200); }

// Units share the plans of so many pools, for each size. Each costs time to find, and a pool that
// is larger than its unit leaves gaps in the stems.
constexpr int PoolsOfSize(int n) { return n <= 22 ? 8 : n <= 24 ? 32 : 64; }

}  // namespace nqueens::color::frames
