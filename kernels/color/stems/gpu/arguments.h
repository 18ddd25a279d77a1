// What the host and the stems programs pass each other; see docs/reference/gpu.md.
//
// A *wave* grows many frontiers side by side, one launch for each *level*. A *layer* is one job's
// share of a level: for each of its tasks and nodes, a frontier.
#pragma once

#include <cstdint>

#include "kernels/color/set_code.h"
#include "kernels/color/stems/placement.h"
#include "kernels/simt/launch.h"

namespace nqueens::color::stems::gpu {

inline constexpr char kGrowProgram[] = "stems-grow";
inline constexpr char kPairsProgram[] = "stems-pairs";
inline constexpr char kSizesProgram[] = "stems-sizes";
inline constexpr char kDotProgram[] = "stems-dot";

// A level lies in one array: the empty board and its extent, the extents of the groups, and then
// their placements. A stored extent is sealed: the top bit of its end gives it even parity.
struct alignas(8) Extent {
  uint32_t begin;
  uint32_t end;
};
inline constexpr uint32_t kSeal = 1U << 31;
static_assert(sizeof(Extent) == sizeof(Placement));
inline constexpr uint32_t kExtentOfEmptyBoard = 1;
inline constexpr uint32_t kFirstExtent = 2;

// A further row for one frontier of the level before.
struct Node {
  Placement row;  // The diagonals through its first square.
  uint32_t parent;
  uint32_t ending;  // In the last level.
};

// The halves that end a stem. Their entries are neighbors.
struct Ending {
  uint64_t rows;  // Those that any of them adds, four bits for each.
  uint32_t row_count;
  uint32_t first_end;
  uint32_t members;
  uint32_t first_position;
};

// A half's two last rows, by their indexes in Ending::rows.
struct alignas(4) End {
  uint8_t low;
  uint8_t high;
  uint16_t distance;
};

inline constexpr uint32_t kAllReach = UINT32_MAX;  // For Layer::first_reach.

struct Layer {
  // A chunk is a few neighboring groups of one frontier, and goes to one warp.
  uint32_t first_chunk;
  uint32_t end_chunk;
  uint32_t groups_per_chunk;
  uint32_t chunks_per_node;

  uint32_t first_node;
  uint32_t nodes;
  uint32_t first_set;  // A group's set has a bit for each of `columns`.
  uint32_t groups;
  uint32_t columns;
  uint32_t allowed;      // The columns that the new queen may take.
  uint32_t first_reach;  // Of a bit for each set, which says whether it leads to a wanted one.

  uint32_t first_extent;
  uint32_t first_parent_extent;
  uint32_t parent_nodes;
  uint32_t parent_groups;

  // In the last level. A table goes by odd columns, then by task, then by a half's position.
  uint32_t first_entry;
  uint32_t task_stride;
  uint32_t set_stride;
  uint32_t rising;  // The diagonals through the open class's very first square.
  uint32_t falling;
};

// Each launch has a pair of counters. The second can wrap only after an overflow has been noted.
enum CounterIndex : uint32_t { kTakes, kRoomTaken, kCountersPerLaunch };
inline constexpr uint32_t kOverflows = 0;  // Before the first pair.

enum TotalIndex : uint32_t {
  kLeaves,
  kEntrySum,
  kSliced,
  kSliceBits,
  kChangedFrontiers,
  kChangedSlices,
  kAllProducts,                       // Their low 32 bits, and then their high ones.
  kFirstProducts = kAllProducts + 2,  // The same, for each bin.
  kTotals = kFirstProducts + 2 * 32
};

struct LevelArguments {
  simt::Global<Layer> layers;
  simt::Global<Node> nodes;
  simt::Global<Ending> endings;
  simt::Global<End> ends;
  simt::Global<uint16_t> sets;   // All halves, by size and then by rank.
  simt::Global<uint16_t> ranks;  // By half.
  simt::Global<uint32_t> reach;
  simt::Global<Extent> parent_extents;
  simt::Global<Placement> parents;
  simt::Global<Extent> extents;
  simt::Global<Placement> children;
  simt::Global<uint32_t> entries;
  simt::Global<uint32_t> counters;
  simt::Global<simt::Total> totals;
  uint32_t first_layer;
  uint32_t last_layer;
  uint32_t chunks;
  uint32_t chunks_per_take;  // A *take* is what a warp gets at a time.
  uint32_t first_counter;
  uint32_t first_free;  // Of the children.
};

// A warp takes room for at least so many children at a time.
inline constexpr uint32_t kLeastSlab = 1024;

// A lane loads so many parents or entries before it uses the first, to hide their latency.
inline constexpr uint32_t kLoads = 4;

// The shared memory of a pairs warp, in words:
//
//   from 0                 for each square, its words of slices
//     up to kSquareWords   or, before they are sliced, the waiting placements, of two words each
//   from kSquareWords      the placements that one turn of pulling adds beyond those
//   from kFirstPairWord    for each pair of free columns, a ColumnPair of two words
//   from kFirstColumnWord  the free columns, in order
inline constexpr uint32_t kMostSlicedWords = 8;
inline constexpr uint32_t kMostFreeColumns = 15;
inline constexpr uint32_t kSquareWords = 640;
inline constexpr uint32_t kFirstPairWord = kSquareWords + 2 * kLoads * simt::kWarpSize;
inline constexpr uint32_t kFirstColumnWord =
    kFirstPairWord + kMostFreeColumns * (kMostFreeColumns - 1);
inline constexpr uint32_t kPairsWords =
    kFirstColumnWord + kMostFreeColumns + 1;  // Even, for pairs of words.

// The cap on a pairs thread's registers, which with the shared memory decides how many warps a
// multiprocessor holds: 21 on sm_120, 36 on sm_90 and sm_100, and 20 before, where fewer registers
// would spill.
struct PairsRegisters {
#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ >= 900
  static constexpr int kMost = __CUDA_ARCH__ >= 1200 ? 80 : 56;
#else
  static constexpr int kMost = 96;
#endif
};

// One row set of a tile: where its entries lie among those of one set of columns, in the shared
// table and in another.
struct alignas(16) RowsTerm {
  uint32_t shared;
  uint32_t other;
  RowsWeight weight;
};

// The entries of two sets of columns that meet.
struct alignas(16) DotLine {
  uint32_t first_shared;
  uint32_t first_other;
  uint32_t key;
  uint32_t factor;
};

// Some lines of one tile and one bin, with all terms of that tile. A warp takes 32 of the terms.
struct LineRun {
  uint32_t first_warp;
  uint32_t end_warp;
  uint32_t first_line;
  uint32_t end_line;
  uint32_t first_term;
  uint32_t end_term;
  uint32_t bin;
};
inline constexpr uint32_t kMostLinesOfRun = 64;

struct DotArguments {
  simt::Global<DotLine> lines;
  simt::Global<LineRun> runs;
  simt::Global<RowsTerm> terms;
  simt::Global<uint32_t> entries;
  simt::Global<simt::Total> totals;
};

}  // namespace nqueens::color::stems::gpu
