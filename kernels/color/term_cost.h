#pragma once

#include <span>

#include "kernels/color/term.h"
#include "kernels/planner.h"

namespace nqueens::color {

// What the join kernel is expected to spend on one color of a term's whole rectangle.
Weight TableCost(const Term& term, Color color);

// The same for what TermsAt gives. Above zero, unless that is nothing.
Weight ExpectedCost(std::span<const Term> family);

}  // namespace nqueens::color
