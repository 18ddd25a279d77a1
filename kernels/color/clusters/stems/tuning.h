// Nothing here changes a count, or the meaning of a stored subproblem.
#pragma once

#include <algorithm>
#include <cstddef>

namespace nqueens::color::stems {

// The most 32-bit lanes that any target's vector has.
inline constexpr int kMostLanes = 16;

// Placements are listed in trays of this size, and grown from this many roots at a time.
inline constexpr size_t kTraySize = 2048;
inline constexpr size_t kMostRoots = size_t{1} << 15;

// Frontiers that would outgrow this are grown from half of their roots at a time. Less would keep
// them in the cache, but smaller groups cost more than that saves.
inline constexpr size_t kMostFrontierBytes = size_t{64} << 20;

// How a thread's memory is divided. What is left is for the bundles' entries, trays and plans.
constexpr size_t FrontierBytes(size_t memory) {
  return std::clamp<size_t>(memory / 4, size_t{1} << 15, kMostFrontierBytes);
}
constexpr size_t TableBytes(size_t memory) {
  return memory - std::min(memory, FrontierBytes(memory) + (size_t{10} << 20));
}

// A tile is halved until it fits the table, and is expected to take no longer than this, which is
// what a stop may cost.
inline constexpr double kLongestStepSeconds = 60;
// The first is shorter, so that even a short run keeps something.
inline constexpr double kFirstStepSeconds = 8;

// A step that is expected to be shorter is timed whole, not from a few of its tasks.
inline constexpr double kLeastRehearsedSeconds = 0.1;
// Cold caches would add up to a quarter to a task that is expected to be shorter than this.
inline constexpr double kShortTaskSeconds = 0.2;

// The pair count holds so many words of one column in registers, on targets with 16 and with 32.
constexpr int HeldWords(size_t lanes) { return lanes == kMostLanes ? 22 : 6; }

// A group is sliced and counted in pieces of at most so many words of 32 placements.
inline constexpr size_t kMostWords = 12;

// Bits are added in this many planes before they are counted. A sum that outgrows them is redone
// the slow way, and a plane costs about as much as three products.
constexpr int PlanesFor(int products) { return products <= 4 ? 2 : 3; }

// What a cover expects each placement of a stem to cost, in arbitrary units: testing it against a
// further row, slicing it, and counting its pairs for a whole bundle and for a doubled one.
inline constexpr double kPullCost = 28;
inline constexpr double kSliceCost = 6;
inline constexpr double kBundleCost = 18;
inline constexpr double kDoubledBundleCost = 12;

// After k queens, a square at the edge of a board of N is free with the chance e^(-kAttackRate
// k/N). In the middle, where diagonals are longer, it is free e^-kGrowthFalloff times as often.
inline constexpr double kAttackRate = 3.3;
inline constexpr double kGrowthFalloff = 0.4;

// Growing a frontier from the roots costs about as much as testing it against this many rows.
inline constexpr double kParentCost = 2;

inline constexpr size_t kMostPlansKept = 128;

// How often a cover is partly torn down and rebuilt, for each half that it covers.
inline constexpr int kCoverRoundsPerHalf = 10;
inline constexpr size_t kMostStemsTorn = 4;
inline constexpr double kCoverNoise = 0.3;

// The rest is for GPUs, where no half waits for a bundle to fill.
inline constexpr int kGpuBundleLanes = 8;

// A cautious guess of a multiprocessor's speed, which turns a launch's seconds into work.
inline constexpr double kCoresPerMultiprocessor = 1;

// How a stream's memory is divided between the tables and two levels of frontiers.
constexpr size_t GpuTableBytes(size_t memory) { return memory / 2; }
constexpr size_t GpuLevelBytes(size_t memory) { return memory / 9 * 2; }

// A wave is given so many times the room that the last ones suggest.
inline constexpr double kHeadroom = 2;
inline constexpr double kFirstPlacementsPerWeight = 2e8;

// Below this weight, a task is divided only if it does not fit.
inline constexpr double kLightestDividedTask = 0.5;

// Neighboring groups share parents, and the cost of taking a chunk. Few groups are large ones.
inline constexpr unsigned kMostGroupsOfChunk = 8;
inline constexpr unsigned kLeastChunksOfFrontier = 32;

}  // namespace nqueens::color::stems
