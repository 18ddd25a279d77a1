// What the host and the DoubleSweep programs pass each other.
#pragma once

#include <cstdint>

#include "kernels/simt/launch.h"

namespace nqueens::search::gpu {

inline constexpr char kLightProgram[] = "doublesweep-light";
inline constexpr char kFullProgram[] = "doublesweep";

inline constexpr uint32_t kMaxRows = 32;

// Rows are known by their *turn*, from 1 up: the row with the highest turn is filled first.
struct Row {
  uint32_t allowed;
  uint32_t index;
};

struct Node {
  uint64_t rising;   // Bit column + row.
  uint64_t falling;  // Bit column - row + 31.
  uint32_t columns;
  uint32_t turns;  // Bit t - 1 is set while the row of turn t has no queen.
  uint32_t moves;  // Those not yet tried, in the next row.
};

// Words of shared memory: a table of rows for each block, and a stack of nodes for each lane.
inline constexpr uint32_t kRowTableWords = 2 * (kMaxRows + 1);
inline constexpr uint32_t kFrameWords = 7;

struct PoolState {
  Node root;
  uint32_t weight;
};

// What a lane keeps from one launch to the next, besides its frames.
struct LaneRecord {
  uint32_t state;  // Its index in the pool.
  uint32_t frames;
  // If not 0, the lane has left its warp. The rest of its state starts at the path that has these
  // columns, by turn - 1, down to this turn.
  uint32_t cursor_turn;
  uint8_t cursor[kMaxRows];
};

enum Counter : uint32_t { kStatesTaken, kWarpsUnfinished, kCounters };

enum TotalIndex : uint32_t { kSolutions, kBusySteps, kSteps, kTotals };

struct Arguments {
  simt::Global<Row> rows;  // By turn. Entry 0 allows nothing.
  simt::Global<PoolState> pool;
  simt::Global<LaneRecord> records;
  simt::Global<Node> saved_frames;  // Frame f of thread t is at f * records.size + t.
  simt::Global<uint32_t> counters;
  simt::Global<simt::Total> totals;
  uint32_t steps;
  // A warp takes new states once this many of its lanes are idle.
  uint32_t idle_lanes_to_refill;
  // Once the pool is dry, a warp leaves after `patience` steps with fewer than `thin` busy lanes.
  uint32_t thin;
  uint32_t patience;
};

}  // namespace nqueens::search::gpu
