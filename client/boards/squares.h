#pragma once

#include <string>

#include "kernels/board/board.h"

namespace nqueens {

// Beyond this, only a list of columns or a FEN spells a board in reasonable space.
inline constexpr int kLargestDrawn = 1000;

// "3,1" counts rows and columns from 0 at the top left; "b4" is chess notation, from the bottom
// left.
absl::StatusOr<Square> ParseSquare(const std::string& text, int n);

}  // namespace nqueens
