// Joins a block in which pairs often fit, and never looks at a single pair.
//
// Each byte of a tile, a *slot*, holds placements on one set of columns. Carry-save adders sum the
// survivors of a run of streamed placements, and then a population count yields 64 table entries.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/color/join/tile.h"

namespace nqueens::color {

inline constexpr size_t kSlots = kTileBytes;
inline constexpr uint32_t kLanesPerSlot = 8;

// Eight lanes, times this many placements, still fit a byte.
inline constexpr uint32_t kMaxSweptRun = 31;

// Runs sorted by size, so that loops over them are predictable.
struct SortedRuns {
  std::vector<Run> runs;
  std::vector<uint32_t> ends;  // Runs of size s end at ends[s].
};

struct DenseWorkspace {
  TileWorkspace tile;
  SortedRuns slots;
  SortedRuns sweeps;
  Scratch<uint16_t> sums;  // For each table column: the even slots, then the odd slots.
};

// Cuts runs into pieces of at most `limit` placements, and sorts those by size in `unit`s.
void SortRuns(const std::vector<Run>& runs, uint32_t limit, uint32_t unit, SortedRuns& sorted);

// The most placements that a slot should hold, so that groups of kSlots come out nearly full.
uint32_t SlotLimit(const std::vector<Run>& runs);

// The lanes' targets are table rows, and the stream's are columns. The lanes have at most
// kMaxListedRows rows.
void JoinDenseBlock(const Block<RunList>& block, DenseWorkspace& space);

}  // namespace nqueens::color
