// Nothing here changes a count. The thresholds are measured, and flat within a factor of two.
#pragma once

#include <array>
#include <cstddef>

namespace nqueens::color {

// Wider strips gain nothing.
inline constexpr size_t kWidestStrip = 512;

// What a streamed placement takes, with its offsets and filtered copies.
inline constexpr size_t kStreamBytes = 24;

// Pairs are picked out one by one if the spread of a color's rows is below this, plus so much for
// each queen beyond half of all.
inline constexpr double kSparseSpread = 0.35;
inline constexpr double kSparseSpreadPerQueen = 0.28;

// Two queens of a class that is w columns wide share a diagonal with a chance of about this over w.
inline constexpr double kClashRate = 1.2;

// Lanes with so few free rows are never divided further.
inline constexpr int kFewestLaneRows = 3;

// In a sparse block another queen is fixed if the stream, times the lanes beyond these, exceeds
// that.
inline constexpr double kFreeSparseLanes = 1300;
inline constexpr double kMostSparsePairs = 3e6;

// In a dense block another is fixed if the stream has more than these, beyond a shortest run for
// each of its runs. That goes by the number of free rows in the lanes.
inline constexpr size_t kFreeDenseStream = 2000;
inline constexpr std::array<size_t, 7> kShortestRun = {0, 0, 0, 0, 160, 48, 16};

// In placements swept past one vector: what filling a slot costs, over the lanes of a vector; what
// a run costs with slots of a byte; and what each placement and each run cost with slots of half a
// byte.
inline constexpr double kSlotCost = 32;
inline constexpr double kByteRunCost = 3;
inline constexpr double kNibbleSweepCost = 1.05;
inline constexpr double kNibbleRunCost = 6;
// A lone vector has no other to share its overhead with, and counts for this much more.
inline constexpr double kLoneVectorCost = 0.2;

}  // namespace nqueens::color
