// The constants of the clusters cut's cost model; `tests/bench/refit clusters` rewrites the fits.
// Nothing here changes a count, or the meaning of a stored subproblem.
#pragma once

#include "kernels/color/tiles/table_cost.h"

namespace nqueens::color {

// The term f is how many more of their free rows the open halves have than half. One task is off by
// about 25%.
inline constexpr EntryFits kClusterFits = {
    .counting = {5.200, 1.143, 0.269, 1.521, -0.009, 0.237, -0.582, 0.407, 0.277, 0.171, -0.757,
                 0.069, 0.330, 0.053},
    .listing = {8.954, 2.176, 0.546, -10.874, 5.903, -0.259, -0.592, 1.526, -0.594, 0.077, 0.014,
                -0.016, 0.203, 0.030}};

// A color with so many more queens than the other is *crowded*.
inline constexpr int kCrowdingMargin = 7;

}  // namespace nqueens::color
