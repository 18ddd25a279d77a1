// What the methods that backtrack expect their steps to cost. Nothing here changes a count.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/planner.h"

namespace nqueens::tree {

// Effort, in nominal nanoseconds. No clock is read, so a run's steps are the same each time.
using Effort = int64_t;
inline constexpr double kEffortOfSecond = 1e9;

inline constexpr Effort kTrySquareEffort = 10;   // In the plainest kernels.
inline constexpr Effort kSweepEffort = 30;       // Of a node of DoubleSweep-light.
inline constexpr Effort kScanRowEffort = 20;     // For each row, in finding the tightest.
inline constexpr Effort kLayOutCellEffort = 40;  // For each cell, in laying out lines.
inline constexpr Effort kExpandEffort = 20;      // Of a batch of the line search, beyond its nodes.
inline constexpr Effort kBitsPerEffort = 256;    // Of those nodes.
inline constexpr Effort kAddLayerEffort = 40;    // Beyond the candidates that it filters.
inline constexpr Effort kFreezeEffort = 40;      // For each member of a frozen board.
inline constexpr Effort kFrozenNodeEffort = 10;
inline constexpr Effort kAddPlainLayerEffort = 300;
inline constexpr Effort kStepEffort = 2000;  // Of any step, beyond its count.

// What the planners take a node to cost: of `bitmask`, of a search that propagates, of the line
// search, and of a search for symmetric solutions.
inline constexpr Weight kBitmaskNodeCost = 0.8e-9;
inline constexpr Weight kPropagationNodeCost = 1e-8;
inline constexpr Weight kLineNodeCost = 4e-9;
inline constexpr Weight kTurnNodeCost = 1e-8;

// How many probes a planner may spend on a tree, and on one whose probes are slow.
inline constexpr size_t kProbeBudget = 4096;
inline constexpr size_t kSlowProbeBudget = 1024;

// A run's steps grow with what it has done, from a first one that is so many times shorter.
inline constexpr Effort kDoneForStep = 8;
inline constexpr Effort kFirstStepDivisor = 32;
// A subtree so many times shorter than a step earns a try further up. Tries that fail may take one
// part in so many of all effort.
inline constexpr Effort kTinyStepDivisor = 64;
inline constexpr Effort kEffortPerFailure = 50;

}  // namespace nqueens::tree
