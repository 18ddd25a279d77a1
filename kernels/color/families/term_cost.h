#pragma once

#include <span>

#include "kernels/color/families/cost_table.h"
#include "kernels/color/term.h"

namespace nqueens::color {

// Each class of such a color still has very many placements, but almost none has a partner. So
// backtracking fills its table sooner than a join does.
bool IsOverfull(const Term& term, Color color);

// What a table's cost is fitted to.
TableTerms TermsOf(const Term& term, Color color);

// What the join kernel is expected to spend on one color of a term's whole rectangle.
Weight CostOfTable(const Term& term, Color color);

// The same for what TermsAt gives. Above zero, unless that is nothing.
Weight ExpectedCost(std::span<const Term> family);

}  // namespace nqueens::color
