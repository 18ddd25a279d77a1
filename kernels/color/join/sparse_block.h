// Joins a block in which pairs seldom fit: tiles are packed full, whatever the column sets, and
// each surviving pair is picked out and added on its own.
#pragma once

#include "kernels/color/join/tile.h"

namespace nqueens::color {

// A pair's table entry is the sum of its two targets.
void JoinSparseBlock(const Block<LooseList>& block, TileWorkspace& space);

}  // namespace nqueens::color
