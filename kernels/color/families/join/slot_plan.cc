#include "kernels/color/families/join/slot_plan.h"

#include "kernels/color/families/join/tuning.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nqueens::color {

namespace {

using DepthCounts = std::array<uint32_t, kMaxListedRun / 4 + 1>;

// How many slots reach each depth in panels, if runs are cut at `limit` panels.
DepthCounts CutToDepth(std::span<const uint32_t> runs_by_nibbles, uint32_t nibbles_per_slot,
                       uint32_t limit) {
  DepthCounts slots = {};
  uint32_t whole = 0;
  uint32_t rest = 0;
  for (uint32_t nibbles = 1; nibbles < runs_by_nibbles.size(); ++nibbles) {
    if (nibbles_per_slot == 1 || nibbles % 2 == 1) ++rest;
    if (rest > limit) {
      ++whole;
      rest = 1;
    }
    slots[limit] += whole * runs_by_nibbles[nibbles];
    slots[rest] += runs_by_nibbles[nibbles];
  }
  return slots;
}

}  // namespace

void SortRuns(const std::vector<Run>& runs, uint32_t limit, uint32_t unit, SortedRuns& sorted) {
  const int shift = std::countr_zero(unit);
  const auto for_each_piece = [&](auto visit) {
    for (Run run : runs) {
      for (; run.size > limit; run.start += limit, run.size -= limit) {
        visit(Run{run.start, limit, run.target}, limit >> shift);
      }
      visit(run, (run.size + unit - 1) >> shift);
    }
  };
  std::vector<uint32_t>& ends = sorted.ends;
  ends.assign((limit >> shift) + 1, 0);
  for_each_piece([&](Run /*piece*/, uint32_t size) { ++ends[size]; });
  uint32_t total = 0;
  for (uint32_t& end : ends) total += std::exchange(end, total);
  sorted.runs.resize(total);
  for_each_piece([&](Run piece, uint32_t size) { sorted.runs[ends[size]++] = piece; });
}

SlotPlan PlanSlots(const RunList& lanes, const RunList& stream, size_t vector_lanes) {
  DepthCounts runs_by_nibbles = {};
  uint32_t longest = 1;
  for (const Run& run : lanes.runs) {
    ++runs_by_nibbles[(run.size + 3) / 4];
    longest = std::max(longest, run.size);
  }
  // Costs are for one run of the stream, in placements swept past one vector.
  const double mean_run =
      static_cast<double>(stream.total) / static_cast<double>(stream.runs.size());
  const double slot_cost = kSlotCost / static_cast<double>(vector_lanes);

  SlotPlan best = {};
  double least = HUGE_VAL;
  for (const uint32_t lanes_per_slot : {8U, 4U}) {
    const double vector_cost = lanes_per_slot == 8 ? mean_run + kByteRunCost
                                                   : kNibbleSweepCost * mean_run + kNibbleRunCost;
    const size_t vector_slots = vector_lanes / lanes_per_slot;
    const uint32_t deepest = (longest + lanes_per_slot - 1) / lanes_per_slot;
    for (uint32_t limit = deepest; limit > deepest / 8; limit = limit * 3 / 4) {
      const DepthCounts slots_by_depth = CutToDepth(
          std::span(runs_by_nibbles).first((longest + 3) / 4 + 1), lanes_per_slot / 4, limit);
      size_t slots = 0;
      double vectors = 0;
      for (uint32_t depth = limit; depth > 0; --depth) {
        slots += slots_by_depth[depth];
        const size_t in_panels = (slots + vector_slots - 1) / vector_slots;
        vectors += static_cast<double>(in_panels) + (in_panels % 2 == 1 ? kLoneVectorCost : 0);
      }
      const double cost = vectors * vector_cost + static_cast<double>(slots) * slot_cost;
      if (cost < least) best = {lanes_per_slot, limit * lanes_per_slot};
      least = std::min(least, cost);
    }
  }
  return best;
}

}  // namespace nqueens::color
