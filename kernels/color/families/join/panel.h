// The inner step of the join: test one streamed placement against 512 lane placements at once.
//
// A *panel* is 512 lane placements, one to a bit. For each way to fill two rows of the streamed
// class, a *part table* holds the lanes that attack neither square. So the lanes that survive a
// streamed placement are the AND of two to four table entries.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/color/families/join/placement.h"
#include "kernels/color/families/table.h"

namespace nqueens::color {

inline constexpr size_t kPanelBytes = 64;
inline constexpr size_t kPanelLanes = 8 * kPanelBytes;
inline constexpr int kMaxParts = kPlacementRows / 2;

// What placements of one side of a block are: a class's first `rows` rows, clear of `shadow`. Its
// other rows have queens in `fixed_columns`.
struct PanelSide {
  const QueenClass& queens;
  int rows;
  const Shadow& shadow;
  HalfSet fixed_columns;
};

inline int PartsOf(const PanelSide& stream) { return std::max(2, (stream.rows + 1) / 2); }

// What is left of a join once some central queens are fixed. Joining it adds each pair that
// shares no diagonal to `table`; or only some pairs, if it is stopped.
struct Block {
  int n;
  PanelSide lanes;
  const RunList& lane_list;
  PanelSide stream;
  const RunList& stream_list;
  const StopSignal& stop;
  Table& table;
};

class PanelWorkspace {
 public:
  // The entry for columns (a, b) of part p is at byte kPanelBytes * (a + width * (b + width * p)).
  uint8_t* Tables() {
    return tables_.Reserve(kPanelBytes * kMaxParts * kMaxHalfWidth * kMaxHalfWidth);
  }
  uint16_t* OffsetsFor(size_t placements) {
    return offsets_.Reserve(kMaxParts * (placements + kPlacementSlack));
  }

 private:
  Scratch<uint8_t> tables_;
  Scratch<uint16_t> offsets_;
};

}  // namespace nqueens::color
