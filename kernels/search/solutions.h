#pragma once

#include "kernels/solutions.h"

namespace nqueens::search {

// For a valid problem with a flat board of up to 64 rows.
void VisitSolutions(const Problem& problem, const SolutionVisitor& visit);

}  // namespace nqueens::search
