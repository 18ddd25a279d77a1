// Device code: a warp lists the ways to complete one class, breadth first, in shared memory.
// Every lane must call every method.
#pragma once

#include "kernels/color/gpu/tasks.h"

namespace nqueens::color::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// Placements in shared memory, with a nibble for each row's column; and after them, as many
// targets, which are their shares of an entry's index.
struct SharedList {
  uint32_t base;
  uint32_t capacity;
  uint32_t size;

  NQUEENS_DEVICE uint32_t Placement(uint32_t i) const { return simt::LoadShared(base + i); }
  NQUEENS_DEVICE uint32_t Target(uint32_t i) const { return simt::LoadShared(base + capacity + i); }
  NQUEENS_DEVICE void Store(uint32_t i, uint32_t placement, uint32_t target) const {
    simt::StoreShared(base + i, placement);
    simt::StoreShared(base + capacity + i, target);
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
      NQUEENS_TRIP("list: distance");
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
    Append(simt::Lane() == 0 && moves != 0, 0, rows.used_columns << 16 | moves);
  }

  // Adds to the list until it has at least `wanted` placements, and at most 31 more. False if there
  // were too few.
  NQUEENS_DEVICE bool Extend(SharedList& list, uint32_t wanted) {
    NQUEENS_ROLLED
    while (list.size < wanted) {
      NQUEENS_TRIP("list: choose level");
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

  NQUEENS_DEVICE uint32_t Slot(uint32_t i) const { return base_ + 2 * kLevelSize * level_ + i; }

  NQUEENS_DEVICE void Append(bool has_node, uint32_t placement, uint32_t columns_and_moves) {
    const simt::LaneMask holders = simt::Ballot(simt::kAllLanes, has_node);
    const uint32_t slot =
        Slot(simt::Shuffle(simt::kAllLanes, size_, level_) + simt::RankIn(holders));
    if (has_node) {
      simt::StoreShared(slot, placement);
      simt::StoreShared(slot + kLevelSize, columns_and_moves);
    }
    if (simt::Lane() == level_) size_ += simt::PopCount(holders);
  }

  // The moves of a row that still leave room for the columns that all wanted sets have.
  NQUEENS_DEVICE uint32_t Wanted(uint32_t moves, uint32_t used, uint32_t row) const {
    const uint32_t missing = queens_.must & ~used;
    return moves & (simt::PopCount(missing) > row ? missing : ~used);
  }

  // Takes one move from each of the level's last 32 nodes.
  NQUEENS_DEVICE void Step(SharedList& list) {
    NQUEENS_TRIP("list: step");
    const uint32_t size = simt::Shuffle(simt::kAllLanes, size_, level_);
    const uint32_t kept = size > simt::kWarpSize ? size - simt::kWarpSize : 0;
    const bool has_node = kept + simt::Lane() < size;
    uint32_t placement = has_node ? simt::LoadShared(Slot(kept + simt::Lane())) : 0;
    const uint32_t word = has_node ? simt::LoadShared(Slot(kept + simt::Lane()) + kLevelSize) : 1;
    const uint32_t queen = simt::LowestBit(word);
    if (simt::Lane() == level_) size_ = kept;
    simt::SyncWarp(simt::kAllLanes);
    Append((word & kHalfMask) != queen, placement, word ^ queen);

    placement |= simt::TopIndex(queen) << 4 * level_;
    const uint32_t used = word >> 16 | (rows_.count == 0 ? 0 : queen);
    if (level_ == 0) return Emit(has_node, placement, used, list);
    Descend(has_node, placement, used);
  }

  NQUEENS_DEVICE void Descend(bool has_node, uint32_t placement, uint32_t used) {
    NQUEENS_TRIP("list: descend");
    --level_;
    uint32_t moves = rows_.OpenIn(level_);
    NQUEENS_ROLLED
    for (uint32_t distances = simt::Shuffle(simt::kAllLanes, distances_, level_),
                  queens = placement >> 4 * level_;
         distances != 0; distances >>= 4) {
      NQUEENS_TRIP("list: attack");
      queens >>= 4;
      const uint32_t queen = 1U << (queens & 15);
      moves &= ~(queen << (distances & 15) | queen >> (distances & 15));
    }
    moves = Wanted(moves, used, level_);
    Append(has_node && moves != 0, placement, used << 16 | moves);
  }

  NQUEENS_DEVICE void Emit(bool has_node, uint32_t placement, uint32_t used, SharedList& list) {
    NQUEENS_TRIP("list: emit");
    const uint32_t place =
        has_node ? simt::At(arguments_.places, queens_.first_place + (used ^ queens_.flip))
                 : kNoPlace;
    const simt::LaneMask holders = simt::Ballot(simt::kAllLanes, place != kNoPlace);
    if (place != kNoPlace)
      list.Store(list.size + simt::RankIn(holders), placement, place * queens_.stride);
    list.size += simt::PopCount(holders);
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
