// What the host and the cover programs pass each other; see docs/reference/stack-method.md.
//
// The programs *sift* a batch of nodes: they mark each one that may have a stack below it. They use
// the words of frozen_board.h, but a lane's flag is its first slot. To tell them apart, the lanes
// of a warp are called threads here.
#pragma once

#include <cstdint>

#include "kernels/simt/launch.h"

namespace nqueens::stack::gpu {

inline constexpr char kFreezeProgram[] = "cover-freeze";
inline constexpr char kRowsProgram[] = "cover-rows";
inline constexpr char kSiftProgram[] = "cover-sift";

using ShortId = uint16_t;  // Of a layer.

inline constexpr uint32_t kSquareWords = 6;
inline constexpr uint32_t kSquaresOfLayer = 13;

// The bytes of a stack::Footprint.
struct alignas(16) FootprintWords {
  uint32_t squares[kSquareWords];
  uint64_t misses;
};

// A byte for each of Layers::SquaresOf, and in the last half word its MissesOf.
struct alignas(16) SquareList {
  uint32_t words[4];
};

// Neighboring nodes have one parent, whose candidates lie in `inherited`.
struct Parent {
  FootprintWords taken;
  uint32_t begin;
  uint32_t end;
};

struct alignas(8) Node {
  uint32_t parent;
  uint32_t layer;
};

inline constexpr uint32_t kFrozen = 16;
inline constexpr uint32_t kPivotLane = kFrozen;

// A *team* of eight threads works on a state, which is some *lines* of a quad for each thread. A
// quad has a word of each of the thread's two lanes, and then their next words.
inline constexpr uint32_t kTeamSize = 8;
inline constexpr uint32_t kTeams = simt::kWarpSize / kTeamSize;
inline constexpr uint32_t kMostLines = 4;
inline constexpr uint32_t kSlotsOfLine = 64;  // In each lane.
inline constexpr uint32_t kMostSlotsOfLane = kMostLines * kSlotsOfLine;
inline constexpr uint32_t kMostSlots = (kFrozen + 1) * kMostSlotsOfLane;
inline constexpr uint32_t kMostQuadsOfState = kMostLines * kTeamSize;
inline constexpr uint32_t kRowsPitch = kMostSlots * kMostQuadsOfState;

// A frozen node. One that is dead, or cannot be frozen, has no lines.
struct Board {
  FootprintWords taken;
  uint32_t lines;
  uint32_t tight_diagonals;
  uint32_t members;  // They are the first of its candidates.
  uint32_t candidates;
  // The slots of all lanes are numbered through, the pivot's first.
  struct Lane {
    uint32_t square;
    uint32_t begin;
    uint32_t end;
  } lanes[kFrozen + 1];
};

struct Arguments {
  simt::Global<FootprintWords> footprints;  // By layer, as the next.
  simt::Global<SquareList> square_lists;
  simt::Global<Parent> parents;
  simt::Global<ShortId> inherited;
  simt::Global<Node> nodes;
  // The rest is by node.
  simt::Global<Board> boards;
  simt::Global<ShortId> fitting;  // Its candidates, before the members are put first.
  simt::Global<ShortId> candidates;
  simt::Global<ShortId> layer_of_slot;
  // By slot and not by member, so that a node waits for only one load.
  simt::Global<simt::WordQuad> rows;
  simt::Global<uint32_t> marks;  // Zero at first.
  uint32_t list_pitch;
  uint32_t warps_of_node;  // In the sift.
};

// The shared memory of a rows block has a line for each bit of FootprintWords::squares. The pitch
// keeps its quads aligned, and spreads a column over the banks.
inline constexpr uint32_t kUsersPitch = simt::kWarpSize + 4;
inline constexpr uint32_t kRowsWords = kSquareWords * simt::kWarpSize * kUsersPitch;

// That of a sift warp has one state for all, and so many for each team.
inline constexpr uint32_t kMostForks = 3;
inline constexpr uint32_t kSiftWords = 4 * kMostQuadsOfState * (1 + kTeams * kMostForks);

}  // namespace nqueens::stack::gpu
