// Device code: a warp joins the two classes of a color, for one choice of central queens at a time.
//
// It lists both classes in shared memory. A transpose turns 32 placements of the even class, a
// *tile*, into one word for each square, and those into a table for each two rows of the odd class.
// Then each lane streams odd placements: three loads test one against the whole tile. Its hits wait
// in a queue, so that they too are counted by a full warp.
#pragma once

#include "kernels/color/gpu/lister.h"

namespace nqueens::color::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// Every lane must call every method.
class JoinWarp {
 public:
  NQUEENS_DEVICE explicit JoinWarp(const FillArguments& arguments)
      : arguments_(arguments),
        parts_(simt::ThreadInBlock() / simt::kWarpSize * kJoinWords),
        lanes_{parts_ + kPartTableWords, kLaneListSize, 0},
        stream_{lanes_.base + 2 * kLaneListSize, kStreamListSize, 0},
        hits_{stream_.base + 2 * kStreamListSize, kHitQueueSize, 0} {}

  NQUEENS_DEVICE void Run() {
    NQUEENS_ROLLED
    for (Task task = TakeBatch(arguments_); task.fill != nullptr; task = TakeBatch(arguments_)) {
      NQUEENS_TRIP("join: batch");
      const Fill& fill = *task.fill;
      Taken mine = {};
      const bool fits = task.number < fill.tasks &&
                        PlaceFixed(arguments_, fill.classes[0], task.number, mine) &&
                        PlaceFixed(arguments_, fill.classes[1], task.number, mine);
      NQUEENS_ROLLED
      for (simt::LaneMask rest = simt::Ballot(simt::kAllLanes, fits); rest != 0; rest &= rest - 1) {
        NQUEENS_TRIP("join: task");
        const uint32_t lane = simt::TopIndex(simt::LowestBit(rest));
        JoinTask(fill, {simt::Shuffle(simt::kAllLanes, mine.columns, lane),
                        simt::Shuffle(simt::kAllLanes, mine.rising, lane),
                        simt::Shuffle(simt::kAllLanes, mine.falling, lane)});
      }
    }
    const uint64_t once = simt::Lane() == 0 ? leaves_ : 0;
    simt::AddToTotal(arguments_.totals, kBusySteps, once);
    simt::AddToTotal(arguments_.totals, kSteps, steps_);
    simt::AddToTotal(arguments_.totals, kLeaves, once);
  }

 private:
  NQUEENS_DEVICE FreeRows FreeRowsOf(const Fill& fill, uint32_t parity, const Taken& fixed) const {
    const ClassFill& queens = fill.classes[parity];
    // A row that the class lacks has one square, which nothing attacks.
    FreeRows rows = {queens.size - queens.fixed, fixed.columns >> 16 * parity & kHalfMask, 1, {}};
    if (simt::Lane() < rows.count) {
      rows.shifts = LoadRow(arguments_, queens.first_row + simt::Lane());
      rows.open = fixed.OpenIn(rows.shifts) & queens.may;
    }
    return rows;
  }

  NQUEENS_DEVICE void JoinTask(const Fill& fill, const Taken& fixed) {
    const FreeRows even = FreeRowsOf(fill, 0, fixed);
    const FreeRows odd = FreeRowsOf(fill, 1, fixed);
    // A part that the class lacks has one entry, which spares every lane.
    simt::SyncWarp(simt::kAllLanes);
    if (simt::Lane() < kMaxFreeRows / 2) simt::StoreShared(parts_ + 256 * simt::Lane(), UINT32_MAX);
    const uint32_t listers = hits_.base + 2 * kHitQueueSize;
    Lister streamer(arguments_, fill.classes[1], odd, listers);
    NQUEENS_ROLLED
    for (bool has_stream = true; has_stream;) {
      NQUEENS_TRIP("join: stream");
      stream_.size = 0;
      has_stream = streamer.Extend(stream_, kStreamListSize - simt::kWarpSize);
      if (stream_.size == 0) break;
      Lister tiler(arguments_, fill.classes[0], even, listers + kListerWords);
      NQUEENS_ROLLED
      while (tiler.Extend(lanes_, simt::kWarpSize) || lanes_.size != 0) {
        NQUEENS_TRIP("join: tile");
        const uint32_t first = lanes_.size > simt::kWarpSize ? lanes_.size - simt::kWarpSize : 0;
        BuildTile(even, odd, first);
        Sweep(first, fill.first_entry);
        lanes_.size = first;
      }
    }
  }

  static NQUEENS_DEVICE RowShifts ShiftsOf(const FreeRows& rows, uint32_t row) {
    const uint32_t both =
        simt::Shuffle(simt::kAllLanes, rows.shifts.rising | rows.shifts.falling << 8, row);
    return {static_cast<uint8_t>(both), static_cast<uint8_t>(both >> 8), 0, 0};
  }

  NQUEENS_DEVICE void BuildTile(const FreeRows& even, const FreeRows& odd, uint32_t first) const {
    const bool is_seated = first + simt::Lane() < lanes_.size;
    const uint32_t placement = is_seated ? lanes_.Placement(first + simt::Lane()) : 0;
    Taken queens = {};
    NQUEENS_ROLLED
    for (uint32_t row = 0; row < even.count; ++row) {
      NQUEENS_TRIP("tile: diagonals");
      queens.Place(ShiftsOf(even, row), 1U << (placement >> 4 * row & 15));
    }
    queens.columns = 0;
    NQUEENS_ROLLED
    for (uint32_t row = 0; row == 0 || row < odd.count; row += 2) {
      NQUEENS_TRIP("tile: part");
      const uint32_t low = row < odd.count ? queens.OpenIn(ShiftsOf(odd, row)) : 1;
      const uint32_t high = row + 1 < odd.count ? queens.OpenIn(ShiftsOf(odd, row + 1)) : 1;
      FillPart(parts_ + 128 * row, is_seated ? low | high << 16 : 0);
    }
    simt::SyncWarp(simt::kAllLanes);
  }

  // `spared` has the squares of two rows that this lane's placement leaves alone.
  static NQUEENS_DEVICE void FillPart(uint32_t table, uint32_t spared) {
    const uint32_t sparing = simt::TransposeBits(spared);
    const uint32_t low = simt::Shuffle(simt::kAllLanes, sparing, simt::Lane() % 16);
    for (uint32_t column = 0; column < 16; column += 2) {
      const uint32_t high =
          simt::Shuffle(simt::kAllLanes, sparing, 16 + column + simt::Lane() / 16);
      simt::StoreShared(table + 16 * column + simt::Lane(), low & high);
    }
  }

  NQUEENS_DEVICE void Sweep(uint32_t first, uint32_t first_entry) {
    const uint32_t tile_entry =
        first + simt::Lane() < lanes_.size ? first_entry + lanes_.Target(first + simt::Lane()) : 0;
    NQUEENS_ROLLED
    for (uint32_t done = 0; done < stream_.size; done += simt::kWarpSize) {
      NQUEENS_TRIP("sweep: test");
      const uint32_t next = done + simt::Lane();
      uint32_t hits = 0;
      uint32_t target = 0;
      if (next < stream_.size) {
        const uint32_t placement = stream_.Placement(next);
        hits = simt::LoadShared(parts_ + (placement & 0xFF)) &
               simt::LoadShared(parts_ + 256 + (placement >> 8 & 0xFF)) &
               simt::LoadShared(parts_ + 512 + (placement >> 16));
        target = stream_.Target(next);
      }
      Enqueue(hits, target);
      NQUEENS_ROLLED
      while (hits_.size >= simt::kWarpSize) CountHits(simt::kWarpSize, tile_entry);
    }
    NQUEENS_ROLLED
    while (hits_.size != 0) CountHits(hits_.size, tile_entry);
  }

  NQUEENS_DEVICE void Enqueue(uint32_t hits, uint32_t target) {
    const simt::LaneMask holders = simt::Ballot(simt::kAllLanes, hits != 0);
    if (hits != 0) hits_.Store(hits_.size + simt::RankIn(holders), hits, target);
    hits_.size += simt::PopCount(holders);
  }

  // Takes one hit from each of the queue's last words. Lane i has `tile_entry` for bit i.
  NQUEENS_DEVICE void CountHits(uint32_t words, uint32_t tile_entry) {
    NQUEENS_TRIP("sweep: count");
    hits_.size -= words;
    simt::SyncWarp(simt::kAllLanes);
    const bool has_word = simt::Lane() < words;
    const uint32_t hits = has_word ? hits_.Placement(hits_.size + simt::Lane()) : 1;
    const uint32_t target = has_word ? hits_.Target(hits_.size + simt::Lane()) : 0;
    simt::SyncWarp(simt::kAllLanes);
    const uint32_t lane = simt::TopIndex(hits);
    const uint32_t entry = target + simt::Shuffle(simt::kAllLanes, tile_entry, lane);
    if (has_word) AddLeaf(arguments_.tables, entry);
    Enqueue(hits ^ 1U << lane, target);
    leaves_ += words;
    ++steps_;
  }

  const FillArguments& arguments_;
  uint32_t parts_;
  SharedList lanes_;
  SharedList stream_;
  SharedList hits_;  // For a streamed placement: the tile's lanes that it spares, and its target.
  uint64_t leaves_ = 0;  // Of the whole warp.
  uint32_t steps_ = 0;
};

NQUEENS_DEVICE void Join(const FillArguments& arguments) { JoinWarp(arguments).Run(); }

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::gpu
