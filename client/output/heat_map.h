#pragma once

#include <string>

#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

inline constexpr char kSvgNeedsSquares[] =
    "--format svg draws a whole count of one board --by-square";

// An SVG picture of a finished count by square. A square shows its share of the solutions, and its
// count when it is pointed at.
std::string HeatMap(const v1::Campaign& campaign);

}  // namespace nqueens
