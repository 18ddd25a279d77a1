// Counts the ways to fill what is left of a board; see docs/reference/search-method.md.
//
// Going row by row from the top finds a dead end only when it gets there. Branching on whichever
// row or column has the fewest squares finds it at once, and vectors make that choice cheap.
#pragma once

#include "kernels/tree/lines/residue.h"
#include "kernels/tree/tree_kernel.h"

namespace nqueens::tree {

// Void if the budget runs out.
uint64_t CountByTightestLine(const Residue& residue, Budget& budget);

}  // namespace nqueens::tree
