// The solutions themselves, in a fixed order and constant memory. A visitor returns false to stop.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "kernels/problem.h"

namespace nqueens {

// The column of each row's queen.
using Solution = std::vector<int>;

inline constexpr int kLargestInDictionaryOrder = 29;

// If unique ones are wanted, only the least of each orbit.
void VisitSolutions(const Problem& problem, const std::function<bool(const Solution&)>& visit);

// Each set of layers comes in rising order first; then, unless unordered stacks are wanted, in all
// its other orders.
void VisitStacks(const Problem& problem,
                 const std::function<bool(std::span<const Solution>)>& visit);

}  // namespace nqueens
