// Joins a block in which pairs often fit, and never looks at a single pair.
//
// Each byte of a panel, or each half of one, is a *slot* that holds placements on one set of
// columns. Carry-save adders sum the survivors of a run of streamed placements, and then population
// counts yield a table entry for each slot.
#pragma once

#include <cstdint>

#include "kernels/color/families/join/panel.h"
#include "kernels/color/families/join/slot_plan.h"

namespace nqueens::color {

struct DenseWorkspace {
  SortedRuns slots;
  SortedRuns sweeps;
  Scratch<uint16_t> sums;
};

// The lanes' targets are table rows, and the stream's are columns. The lanes have at most
// kMaxListedRows rows.
void JoinDenseBlock(const Block& block, PanelWorkspace& panel_space, DenseWorkspace& space);

}  // namespace nqueens::color
