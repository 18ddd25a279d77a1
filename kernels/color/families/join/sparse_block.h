// Joins a block in which pairs rarely fit: it finds those that do, and counts them one by one.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/color/families/join/panel.h"

namespace nqueens::color {

struct SparseWorkspace {
  // The caller fills this: the table row or column of each set of streamed columns.
  std::vector<uint16_t> stream_places;
  Scratch<Placement> lanes;
  Scratch<uint32_t> lane_entries;  // Where each lane's table row or column begins.
};

// The stream is one run. Few of its placements have a hit, so they find their targets only then.
void JoinSparseBlock(const Block& block, PanelWorkspace& panel_space, SparseWorkspace& space);

}  // namespace nqueens::color
