// Decides which runs of a block share a tile, and in what order they are swept.
#include <algorithm>
#include <numeric>
#include <utility>

#include "kernels/color/join/dense_block.h"

namespace nqueens::color {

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

uint32_t SlotLimit(const std::vector<Run>& runs) {
  std::array<uint32_t, kMaxListedRun / kLanesPerSlot + 1> runs_by_depth = {};
  uint32_t deepest = 1;
  for (const Run& run : runs) {
    const uint32_t depth = (run.size + kLanesPerSlot - 1) / kLanesPerSlot;
    ++runs_by_depth[depth];
    deepest = std::max(deepest, depth);
  }
  std::array<uint32_t, runs_by_depth.size() + 1> deeper_than = {};
  for (uint32_t depth = deepest; depth > 0; --depth) {
    deeper_than[depth - 1] = deeper_than[depth] + runs_by_depth[depth];
  }
  const auto slots_needed = [&](uint32_t limit) {
    size_t slots = 0;
    for (uint32_t depth = 0; depth < deepest; depth += limit) slots += deeper_than[depth];
    return slots;
  };
  const size_t slots = (runs.size() + kSlots - 1) / kSlots * kSlots;
  uint32_t limit = deepest;
  while (limit > 1 && slots_needed(limit - 1) <= slots) --limit;
  return limit * kLanesPerSlot;
}

}  // namespace nqueens::color
