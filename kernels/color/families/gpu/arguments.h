// What the host and the color programs pass each other. A step is many strips: each color of each
// is *filled* by tally or join, and then all are multiplied out by the dot program.
#pragma once

#include <cstdint>

#include "kernels/color/set_code.h"
#include "kernels/simt/launch.h"

namespace nqueens::color::gpu {

inline constexpr char kTallyProgram[] = "tally";
inline constexpr char kJoinProgram[] = "join";
inline constexpr char kDotProgram[] = "dot";

// One class of one color of a strip.
struct ClassFill {
  uint32_t first_row;  // In `rows`, where the outermost comes first.
  uint32_t size;
  uint32_t fixed;      // How many of its last rows a task's number fills.
  uint32_t inversion;  // Between white columns and its own.
  // The columns that some of the strip's sets have, and those that all have.
  uint32_t may;
  uint32_t must;
  uint32_t first_place;  // In `places`.
  uint32_t stride;       // Between the entries of neighboring sets.
};

struct Fill {
  ClassFill classes[2];  // By column parity. The odd class's rows follow the even one's.
  uint32_t first_entry;
  uint32_t first_odd_set;  // In `odd_sets`.
  uint32_t odd_sets;
  uint32_t tasks;
};

// Some of a fill's batches, as a launch numbers them. A batch is a task for each lane of a warp.
struct Share {
  uint32_t first_batch;
  uint32_t fill;
  uint32_t first_task;
};

// A row of a class. Shifting a column's bit by `rising` or `falling` gives its diagonal's.
struct RowShifts {
  uint8_t rising;
  uint8_t falling;
  uint8_t half;  // Where its class's columns lie in a word that has both: 0 or 16.
  uint8_t is_last;
};

// Entries are packed into words. One that overflows spills into its neighbor or is lost; either
// way the entries then add up to fewer than the leaves, which the host checks.
struct Tables {
  simt::Global<uint32_t> words;
  uint32_t log_entry_bits;
};

enum TotalIndex : uint32_t { kLeaves, kEntrySum, kSolutions, kBusySteps, kSteps, kTotals };

struct FillArguments {
  simt::Global<Share> shares;
  simt::Global<Fill> fills;
  simt::Global<RowShifts> rows;
  simt::Global<uint16_t> places;  // For each white set: its place in the strip, or kNoPlace.
  simt::Global<uint16_t> odd_sets;
  Tables tables;
  simt::Global<uint32_t> batches_taken;
  simt::Global<simt::Total> totals;
  uint32_t batches;
  uint32_t words_per_warp;
};

// Shared memory of a tally warp: a queue of nodes, and a stack of them for each lane.
inline constexpr uint32_t kTallyNodeWords = 4;
inline constexpr uint32_t kMaxTallyRows = 1 << 16;

// Shared memory of a join warp, in pairs of words. A zero follows the part tables.
inline constexpr uint32_t kMaxFreeRows = 6;
inline constexpr uint32_t kPartWords = 256;  // One for each way to fill two rows.
inline constexpr uint32_t kPartTablePairs = kMaxFreeRows / 2 * kPartWords / 2;
inline constexpr uint32_t kLaneListSize = 2 * simt::kWarpSize;
inline constexpr uint32_t kStreamListSize = 640;
inline constexpr uint32_t kHitQueueSize = 2 * simt::kWarpSize;
inline constexpr uint32_t kListerPairs = kMaxFreeRows * 2 * simt::kWarpSize;
inline constexpr uint32_t kFirstLane = kPartTablePairs + simt::kWarpSize;
inline constexpr uint32_t kFirstStreamed = kFirstLane + kLaneListSize;
inline constexpr uint32_t kFirstHit = kFirstStreamed + kStreamListSize;
inline constexpr uint32_t kFirstListerPair = kFirstHit + kHitQueueSize;
inline constexpr uint32_t kJoinWords = 2 * (kFirstListerPair + 2 * kListerPairs);

// The entries of one odd set of a strip.
struct DotLine {
  uint32_t first_entries[2];  // White, then black.
  // 1 where no other strip has had these entries yet, so that each is added up once.
  uint32_t is_new[2];
  uint32_t first_even_code;
  uint32_t even_sets;
  SetCode odd_code;
  uint32_t invariant;
  uint32_t orbit_size;
};

struct DotArguments {
  simt::Global<DotLine> lines;
  simt::Global<SetCode> even_codes;
  Tables tables;
  simt::Global<simt::Total> totals;
};

}  // namespace nqueens::color::gpu
