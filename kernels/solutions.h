// The solutions themselves, in a fixed order and constant memory. A visitor returns false to stop.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "kernels/problem.h"
#include "kernels/subtotals.h"

namespace nqueens {

// The column of each row's queen. A completion has only its open rows, and its columns go by their
// index too: row i is row_places[i] of the wide board, and column j is column_places[j].
using Solution = std::vector<int>;
using SolutionVisitor = std::function<bool(const Solution&)>;

inline constexpr int kLargestInDictionaryOrder = 29;

// Visits the solutions that the problem counts. If unique ones are wanted, it visits only the least
// of each orbit. It also takes empty boards of up to kMaxCompletionSize, which are too large to
// count; over 64 rows, it lists only some of their solutions, but more than anyone can read.
// InvalidArgument for stacks, excerpts, and problems that are not valid.
absl::Status VisitSolutions(const Problem& problem, const SolutionVisitor& visit);

// Each set of layers comes in rising order first; then, unless unordered stacks are wanted, in all
// its other orders. InvalidArgument if the board is too large.
absl::Status VisitStacks(const Problem& problem,
                         const std::function<bool(std::span<const Solution>)>& visit);

// One stack of each orbit under the board's symmetries: the least, with its layers in rising order.
// Given the subtotals of a count of that problem, it looks only where those say that stacks are,
// which takes minutes where the count took hours.
absl::Status VisitStackOrbits(
    const Problem& problem, const Subtotals* only_in,
    const std::function<bool(std::span<const Solution>, int orbit_size)>& visit);

}  // namespace nqueens
