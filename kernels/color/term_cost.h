#pragma once

#include "kernels/color/term.h"
#include "kernels/planner.h"

namespace nqueens::color {

// What the join kernel is expected to spend on a term. Always above zero.
Weight ExpectedCost(const Term& term);

}  // namespace nqueens::color
