// Decides which runs of a dense block share a panel, and in what order they are swept.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/color/families/join/placement.h"

namespace nqueens::color {

// Runs sorted by size, so that loops over them are predictable.
struct SortedRuns {
  std::vector<Run> runs;
  std::vector<uint32_t> ends;  // Runs of size s end at ends[s].
};

// Cuts runs into pieces of at most `limit` placements, and sorts those by size in `unit`s.
void SortRuns(const std::vector<Run>& runs, uint32_t limit, uint32_t unit, SortedRuns& sorted);

struct SlotPlan {
  // 8 or 4. Narrow slots waste fewer lanes on short runs, but there are more to add to the table.
  uint32_t lanes_per_slot;
  // The most placements that a slot should hold, so that vectors come out nearly full.
  uint32_t limit;
};

SlotPlan PlanSlots(const RunList& lanes, const RunList& stream, size_t vector_lanes);

}  // namespace nqueens::color
