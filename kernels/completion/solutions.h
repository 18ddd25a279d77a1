// Solutions of boards that are too wide for the other walks. A visitor returns false to stop.
#pragma once

#include "kernels/solutions.h"

namespace nqueens::completion {

// `placed` has the column of each row that is not open.
void VisitCompletions(const Problem& problem, Solution placed,
                      const std::function<bool(const Solution&)>& visit);

// For an empty board of 33 or more. A seeded local search finds one solution, and the others differ
// from it in at most 64 rows: all there are up to N=64, and beyond that more than anyone can read.
void VisitLargeBoard(int n, const std::function<bool(const Solution&)>& visit);

}  // namespace nqueens::completion
