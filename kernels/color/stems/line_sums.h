// Sums over *lines*: the entries of one set of rows, for all wanted columns.
#pragma once

#include <optional>
#include <span>

#include "kernels/color/stems/color_counter.h"
#include "kernels/color/tiles/tile.h"

namespace nqueens::color::stems {

uint64_t SumOfLine(std::span<const Entry> line);

// Returns the sum of what it added; none if an entry passed 32 bits.
std::optional<uint64_t> AddToLine(std::span<Entry> line, const Entry* more);

// Adds the weighted products of two lines.
void AddProducts(std::span<const Entry> kept, const Entry* streamed, RowsWeight rows,
                 std::span<const Stretch> stretches, BinSums& sums);

}  // namespace nqueens::color::stems
