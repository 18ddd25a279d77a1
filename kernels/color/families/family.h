// Row sets that share a table. Moving a color's rows by an even distance, or reflecting them so
// that each keeps its parity, leaves its table the same. See docs/reference/color-method.md.
//
// Stored subproblems name families, so these definitions never change.
#pragma once

#include <vector>

#include "kernels/color/term.h"
#include "kernels/problem.h"

namespace nqueens::color {

// What a color problem counts at one row set of its line: no term, one, or a whole family in an
// order in which neighbors share a table. They all have the same rectangle.
std::vector<Term> TermsAt(const Problem& problem, const Obstacles& obstacles, RowSet rows);

// Whether one color has the same table in both terms.
bool ShareTable(const Term& first, const Term& second, Color color);

}  // namespace nqueens::color
