// Solutions of boards that are too wide for the other walks. A visitor returns false to stop.
#pragma once

#include "kernels/solutions.h"

namespace nqueens::completion {

void VisitCompletions(const Problem& problem, const SolutionVisitor& visit);

// For an empty board of 33 or more. A seeded local search finds one solution, and the others differ
// from it in at most 64 rows: all there are up to N=64, and beyond that more than anyone can read.
void VisitLargeBoard(int n, const SolutionVisitor& visit);

}  // namespace nqueens::completion
