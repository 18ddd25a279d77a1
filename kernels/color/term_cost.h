#pragma once

#include <span>

#include "kernels/color/term.h"
#include "kernels/planner.h"

namespace nqueens::color {

// What the join kernel is expected to spend on what TermsAt gives. Above zero, unless that is
// nothing.
Weight ExpectedCost(std::span<const Term> family);

}  // namespace nqueens::color
