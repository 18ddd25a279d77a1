// Solutions as text. Row 0 is at the top.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "kernels/solutions.h"

namespace nqueens {

// Each ends its last line. `blocked` is as Problem has it.
std::string AsColumns(const Solution& solution);
std::string AsGrid(const Solution& solution, std::span<const ColumnSet> blocked);
std::string AsFen(const Solution& solution);

// The layer that holds each square.
std::string AsLayerGrid(std::span<const Solution> stack);

// One document of many boards. If their number is not known, it states no size.
std::string SvgHead(int n, std::optional<int64_t> boards, std::span<const ColumnSet> blocked);
std::string SvgBoard(const Solution& solution, int64_t index);
inline constexpr char kSvgTail[] = "</svg>\n";

}  // namespace nqueens
