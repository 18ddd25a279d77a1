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
  return std::clamp<size_t>(memory / 3, size_t{1} << 15, kMostFrontierBytes);
}
constexpr size_t TableBytes(size_t memory) {
  return (memory - std::min(memory, FrontierBytes(memory) + (size_t{10} << 20))) / 8 * 7;
}
constexpr size_t ListedEntries(size_t of_table) { return of_table / 7; }

// The patches of one side of a tile are at most so many times as large as those of the other.
inline constexpr double kMostPatchRatio = 16;

// A tile is halved until it is expected to take no longer than this, which is what a stop may cost.
inline constexpr double kLongestStepSeconds = 60;
// The first is shorter, so that even a short run keeps something.
inline constexpr double kFirstStepSeconds = 8;

// A step that is expected to be shorter is timed whole, not from a few of its tasks.
inline constexpr double kLeastRehearsedSeconds = 0.1;
// Cold caches would add up to a quarter to a task that is expected to be shorter than this.
inline constexpr double kShortTaskSeconds = 0.2;

// A color is relayed from so many queens on, since its frontiers then outgrow the cache.
inline constexpr int kLeastRelayedQueens = 18;
// From so many on, few roots fit the room and pieces are short. Narrow vectors then pull faster.
inline constexpr int kLeastQueensOfShortPieces = 20;
// A sweep adds to the sums of so many stems at once. The more they are, the fewer frontiers are
// stored, and the more of their room goes to the queues. The most crowded colors seldom touch their
// sums.
struct SweepShape {
  size_t most_stems;
  double share_of_queues;
};
constexpr SweepShape ShapeOfSweep(int queens) {
  return queens < kLeastQueensOfShortPieces ? SweepShape{4, 0.5} : SweepShape{8, 0.75};
}
// Each queue has this part of the room of the next higher one.
inline constexpr double kQueueFalloff = 0.7;

// A group is sliced and counted in pieces of at most so many words of 32 placements. With 32
// registers, one column's 22 vectors and what a product needs just fit.
inline constexpr size_t kMostWords = 11;

// Bits are added in this many planes before they are counted. A sum that outgrows them is redone
// the slow way, and a plane costs about as much as three products.
constexpr int PlanesFor(int products) { return products <= 4 ? 2 : 3; }

// What a cover expects each placement to cost, in arbitrary units. Slicing it; for each bundle,
// finding the squares of a free column; for each half of a vector, counting a pair of columns.
inline constexpr float kSliceCost = 0.5;
inline constexpr float kColumnCost = 0.13;
inline constexpr float kPairCost = 0.03;
// Testing it against one square. The frontiers of a crowded color lie farther from the cache.
constexpr float TestCost(int n, int queens) {
  const float excess = static_cast<float>(queens) / static_cast<float>(std::max(1, n)) - 0.5F;
  return std::clamp(0.45F + 1.5F * excess, 0.35F, 0.7F);
}

// The search for covers. On small boards it would otherwise take longer than the count, and few
// halves gain more from fresh tries than from a long one.
constexpr size_t MovesOfSearch(int n, size_t halves) { return (n < 20 ? 2 : 25) * halves; }
constexpr size_t TriesOfSearch(int n, size_t halves) { return n >= 20 && halves < 150 ? 4 : 1; }
inline constexpr size_t kLaneMovesPerMove = 8;
inline constexpr int kFrontierSamples = 512;
// Temperatures are shares of what one stem or one frontier costs.
inline constexpr float kFirstTemperature = 0.25;
inline constexpr float kLastTemperature = 0.025;
inline constexpr float kLaneTemperature = 0.08;
inline constexpr float kStemNoise = 0.5;
inline constexpr float kParentNoise = 0.3;
inline constexpr float kMissingParentFactor = 2.2;
// In the covers that are kept.
inline constexpr size_t kMostHalvesKept = size_t{1} << 18;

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

// A take should make so many placements, since each costs an atomic on one address. A level has
// about so many times the placements of the one before.
inline constexpr double kPlacementsOfTake = 1024;
inline constexpr double kGrowthOfLevel = 2.5;
inline constexpr double kMostChunksOfTake = 32;
inline constexpr double kLeastTakesOfWarp = 4;

}  // namespace nqueens::color::stems
