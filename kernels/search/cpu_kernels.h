// The ways to count a state's completions on a CPU. Each is void if the budget runs out.
#pragma once

#include <memory>

#include "kernels/search/state.h"
#include "kernels/tree/tree_kernel.h"

namespace nqueens::search {

// Row by row from the top, in vectors of many nodes.
uint64_t CountByBitmask(const State& state, tree::Budget& budget);

// Advances one row, then sweeps on through rows that have a single square.
uint64_t CountByDoubleSweepLight(const State& state, tree::Budget& budget);

// Always takes the row or column with the fewest squares, and so any that is forced.
uint64_t CountByDoubleSweep(const State& state, tree::Budget& budget);

// Oracles, which use no masks but those of the state.
uint64_t CountByBacktracking(const State& state, tree::Budget& budget);
uint64_t CountByPermutations(const State& state, tree::Budget& budget);

std::unique_ptr<Kernel> MakeSearchKernel(uint64_t (*count)(const State&, tree::Budget&),
                                         const KernelOptions& options);

}  // namespace nqueens::search
