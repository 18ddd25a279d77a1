#pragma once

#include <cstdint>
#include <map>

#include "kernels/color/line_sets.h"
#include "kernels/count.h"

namespace nqueens::color {

// For each set of columns, the ways to put one color's queens on just those and on `rows`. Sets
// that have none are left out.
using ReferenceTable = std::map<RowSet, uint64_t>;
ReferenceTable CountTablePlainly(int n, Color color, RowSet rows);

// The solutions whose white queens stand in just these rows.
Count CountRowSetPlainly(int n, RowSet white_rows);

Count CountBoardPlainly(int n);

}  // namespace nqueens::color
