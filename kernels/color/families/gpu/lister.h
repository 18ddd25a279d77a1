// Device code: a warp lists the ways to complete one class, breadth first, in shared memory.
// Every lane must call every method.
#pragma once

#include "kernels/color/families/gpu/tasks.h"

namespace nqueens::color::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// Pairs in shared memory: a placement, with a nibble for each row's column; and its target, which
// is its share of an entry's index.
struct SharedList {
  uint32_t base;
  uint32_t size;

  NQUEENS_DEVICE simt::WordPair At(uint32_t i) const { return simt::LoadSharedPair(base + i); }

  // Takes off a pair for each lane, as far as they go. If true, this lane's is at size + Lane().
  NQUEENS_DEVICE bool PopWarp() {
    const bool has_pair = simt::Lane() < size;
    size = size > simt::kWarpSize ? size - simt::kWarpSize : 0;
    return has_pair;
  }

  // Appends the pairs of the lanes that have one.
  NQUEENS_DEVICE void Append(bool has_pair, simt::WordPair pair) {
    const simt::LaneMask holders = simt::Ballot(simt::kAllLanes, has_pair);
    if (has_pair) simt::StoreSharedPair(base + size + simt::RankIn(holders), pair);
    size += simt::PopCount(holders);
  }
};

// The free rows of a class. Lane i holds what concerns row i.
struct FreeRows {
  uint32_t count;
  uint32_t used_columns;
  uint32_t open;
  RowShifts shifts;

  NQUEENS_DEVICE uint32_t OpenIn(uint32_t row) const {
    return simt::Shuffle(simt::kAllLanes, open, row);
  }
};

class Lister {
 public:
  NQUEENS_DEVICE Lister(const FillArguments& arguments, const ClassFill& queens,
                        const FreeRows& rows, uint32_t base)
      : arguments_(arguments), queens_(queens), rows_(rows), base_(base) {
    // Rows of a class are an even number apart, so their shifts differ by their distance.
    NQUEENS_ROLLED
    for (uint32_t row = rows.count; row-- > 1;) {
      const uint32_t other = simt::Shuffle(simt::kAllLanes, rows.shifts.rising, row);
      const uint32_t own = rows.shifts.rising;
      if (row > simt::Lane())
        distances_ = distances_ << 4 | (other > own ? other - own : own - other);
    }
    level_ = rows.count == 0 ? 0 : rows.count - 1;
    // A class with no free row has one completion, which a move that takes no column stands for.
    const uint32_t moves =
        rows.count == 0 ? 1 : Wanted(rows.OpenIn(level_), rows.used_columns, level_);
    simt::SyncWarp(simt::kAllLanes);
    SharedList nodes = Level();
    nodes.Append(simt::Lane() == 0 && moves != 0, {0, rows.used_columns << 16 | moves});
    Keep(nodes);
  }

  // Adds to the list until it has at least `wanted` placements, and at most 31 more. False if there
  // were too few.
  NQUEENS_DEVICE bool Extend(SharedList& list, uint32_t wanted) {
    NQUEENS_ROLLED
    while (list.size < wanted) {
      // The deepest level that fills a warp; or else the shallowest that has any.
      const simt::LaneMask full = simt::Ballot(simt::kAllLanes, size_ >= simt::kWarpSize);
      const simt::LaneMask some = simt::Ballot(simt::kAllLanes, size_ != 0);
      simt::SyncWarp(simt::kAllLanes);
      if (some == 0) return false;
      level_ = simt::TopIndex(full != 0 ? simt::LowestBit(full) : some);
      Step(list);
    }
    simt::SyncWarp(simt::kAllLanes);
    return true;
  }

 private:
  static constexpr uint32_t kLevelSize = 2 * simt::kWarpSize;

  // Its pairs are nodes: a placement so far, and its columns above the moves not yet tried.
  NQUEENS_DEVICE SharedList Level() const {
    return {base_ + kLevelSize * level_, simt::Shuffle(simt::kAllLanes, size_, level_)};
  }
  NQUEENS_DEVICE void Keep(const SharedList& nodes) {
    if (simt::Lane() == level_) size_ = nodes.size;
  }

  // The moves of a row that still leave room for the columns that all wanted sets have.
  NQUEENS_DEVICE uint32_t Wanted(uint32_t moves, uint32_t used, uint32_t row) const {
    const uint32_t missing = queens_.must & ~used;
    return moves & (simt::PopCount(missing) > row ? missing : ~used);
  }

  // Takes one move from each of the level's last 32 nodes.
  NQUEENS_DEVICE void Step(SharedList& list) {
    SharedList nodes = Level();
    const bool has_node = nodes.PopWarp();
    auto [placement, word] = has_node ? nodes.At(nodes.size + simt::Lane()) : simt::WordPair{0, 1};
    const uint32_t queen = simt::LowestBit(word);
    simt::SyncWarp(simt::kAllLanes);
    nodes.Append(((word ^ queen) & kHalfMask) != 0, {placement, word ^ queen});
    Keep(nodes);

    placement |= simt::TopIndex(queen) << 4 * level_;
    const uint32_t used = word >> 16 | (rows_.count == 0 ? 0 : queen);
    if (level_ == 0) return Emit(has_node, placement, used, list);
    Descend(has_node, placement, used);
  }

  NQUEENS_DEVICE void Descend(bool has_node, uint32_t placement, uint32_t used) {
    --level_;
    uint32_t moves = rows_.OpenIn(level_);
    NQUEENS_ROLLED
    for (uint32_t distances = simt::Shuffle(simt::kAllLanes, distances_, level_),
                  queens = placement >> 4 * level_;
         distances != 0; distances >>= 4) {
      queens >>= 4;
      const uint32_t queen = 1U << (queens & 15);
      moves &= ~(queen << (distances & 15) | queen >> (distances & 15));
    }
    moves = Wanted(moves, used, level_);
    SharedList nodes = Level();
    nodes.Append(has_node && moves != 0, {placement, used << 16 | moves});
    Keep(nodes);
  }

  NQUEENS_DEVICE void Emit(bool has_node, uint32_t placement, uint32_t used, SharedList& list) {
    const uint32_t place =
        has_node ? simt::At(arguments_.places, queens_.first_place + (used ^ queens_.inversion))
                 : kNoPlace;
    list.Append(place != kNoPlace, {placement, place * queens_.stride});
  }

  const FillArguments& arguments_;
  const ClassFill queens_;
  const FreeRows& rows_;
  uint32_t base_;
  uint32_t distances_ = 0;  // Lane i holds a nibble for each row after row i.
  uint32_t level_;          // The row whose moves its nodes hold.
  uint32_t size_ = 0;       // Lane i holds that of level i.
};

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::gpu
