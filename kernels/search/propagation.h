// DoubleSweep's reasoning over the whole board, on a CPU. The planner uses it to weigh tight
// boards, and `solutions` to skip dead ends.
#pragma once

#include "kernels/search/state.h"

namespace nqueens::search {

// Puts a queen in the state's row at `index`, and takes that row out.
void PlaceQueen(State& state, int index, ColumnSet queen);

// Places queens on the only squares of rows and columns until there are none. False if that leaves
// a row or a column with no square.
bool Propagate(State& state);

// The index of the row with the fewest squares; among equals, the first, which is the most central.
int TightestRow(const State& state);

}  // namespace nqueens::search
