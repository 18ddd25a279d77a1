// Device code: a warp joins the two classes of a color, for one choice of central queens at a time.
//
// It lists both classes in shared memory. A transpose turns 32 placements of the even class, a
// *panel*, into one word for each square, and those into a table for each two rows of the odd
// class. Then each lane streams odd placements: three loads test one against the whole panel. Its
// hits wait in a queue, so that they too are counted by a full warp.
#pragma once

#include "kernels/color/families/gpu/lister.h"

namespace nqueens::color::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// Every lane must call every method.
class JoinWarp {
 public:
  NQUEENS_DEVICE explicit JoinWarp(const FillArguments& arguments) : arguments_(arguments) {}

  // A block is one warp, with one batch. If it took more from an atomic counter, ptxas would no
  // longer trust the warp to be converged, and check that before every vote and shuffle.
  NQUEENS_DEVICE void Run() {
    Task task = TaskOf(arguments_, simt::BlockIndex());
    const Fill& fill = *task.fill;
    Taken mine = {};
    const bool fits = task.number < fill.tasks &&
                      PlaceFixed(arguments_, fill.classes[0], task.number, mine) &&
                      PlaceFixed(arguments_, fill.classes[1], task.number, mine);
    if (simt::Lane() == 0) simt::StoreSharedPair(kPartTablePairs, {0, 0});
    NQUEENS_ROLLED
    for (simt::LaneMask rest = simt::Ballot(simt::kAllLanes, fits); rest != 0; rest &= rest - 1) {
      const uint32_t lane = simt::TopIndex(simt::LowestBit(rest));
      JoinTask(fill, {simt::Shuffle(simt::kAllLanes, mine.columns, lane),
                      simt::Shuffle(simt::kAllLanes, mine.rising, lane),
                      simt::Shuffle(simt::kAllLanes, mine.falling, lane)});
    }
    const uint32_t leaves = steps_ - idle_steps_;
    simt::AddToTotal(arguments_.totals, kBusySteps, leaves);
    simt::AddToTotal(arguments_.totals, kSteps, steps_);
    simt::AddToTotal(arguments_.totals, kLeaves, leaves);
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
    const uint32_t first_entry = fill.first_entry;
    // A part that the class lacks has one entry, which spares every lane.
    simt::SyncWarp(simt::kAllLanes);
    if (simt::Lane() < kMaxFreeRows / 2) simt::StoreShared(kPartWords * simt::Lane(), UINT32_MAX);
    Lister streamer(arguments_, fill.classes[1], odd, kFirstListerPair);
    NQUEENS_ROLLED
    for (bool has_stream = true; has_stream;) {
      stream_.size = 0;
      has_stream = streamer.Extend(stream_, kStreamListSize - simt::kWarpSize);
      if (stream_.size == 0) break;
      // The last warp of the stream is filled with placements that read the zero after the tables.
      stream_.Append(simt::Lane() < (0 - stream_.size) % simt::kWarpSize, {kPartWords << 16, 0});
      Lister panelr(arguments_, fill.classes[0], even, kFirstListerPair + kListerPairs);
      NQUEENS_ROLLED
      while (panelr.Extend(lanes_, simt::kWarpSize) || lanes_.size != 0) {
        const bool is_seated = lanes_.PopWarp();
        const auto [placement, target] =
            is_seated ? lanes_.At(lanes_.size + simt::Lane()) : simt::WordPair{};
        BuildPanel(even, odd, placement, is_seated);
        Sweep(first_entry + target);
      }
    }
  }

  static NQUEENS_DEVICE RowShifts ShiftsOf(const FreeRows& rows, uint32_t row) {
    const uint32_t both =
        simt::Shuffle(simt::kAllLanes, rows.shifts.rising | rows.shifts.falling << 8, row);
    // A shift instruction does the modulo for free.
    return {static_cast<uint8_t>(both % 32), static_cast<uint8_t>((both >> 8) % 32), 0, 0};
  }

  static NQUEENS_DEVICE void BuildPanel(const FreeRows& even, const FreeRows& odd,
                                        uint32_t placement, bool is_seated) {
    Taken queens = {};
    NQUEENS_ROLLED
    for (uint32_t row = 0; row < even.count; ++row) {
      queens.Place(ShiftsOf(even, row), 1U << (placement >> 4 * row & 15));
    }
    queens.columns = 0;
    NQUEENS_ROLLED
    for (uint32_t row = 0; row == 0 || row < odd.count; row += 2) {
      const uint32_t low = row < odd.count ? queens.OpenIn(ShiftsOf(odd, row)) : 1;
      const uint32_t high = row + 1 < odd.count ? queens.OpenIn(ShiftsOf(odd, row + 1)) : 1;
      FillPart(row * (kPartWords / 4), is_seated ? low | high << 16 : 0);
    }
    simt::SyncWarp(simt::kAllLanes);
  }

  // `spared` has the squares of two rows that this lane's placement leaves alone.
  static NQUEENS_DEVICE void FillPart(uint32_t first_pair, uint32_t spared) {
    const uint32_t sparing = simt::TransposeBits(spared);
    const uint32_t left = simt::Shuffle(simt::kAllLanes, sparing, simt::Lane() % 8 * 2);
    const uint32_t right = simt::Shuffle(simt::kAllLanes, sparing, simt::Lane() % 8 * 2 + 1);
    for (uint32_t column = 0; column < 16; column += 4) {
      const uint32_t high = simt::Shuffle(simt::kAllLanes, sparing, 16 + column + simt::Lane() / 8);
      simt::StoreSharedPair(first_pair + 8 * column + simt::Lane(), {left & high, right & high});
    }
  }

  // Lane i has `panel_entry` for bit i of the panel.
  NQUEENS_DEVICE void Sweep(uint32_t panel_entry) {
    NQUEENS_ROLLED
    for (uint32_t done = 0; done < stream_.size; done += simt::kWarpSize) {
      const auto [placement, target] = stream_.At(done + simt::Lane());
      const uint32_t hits = simt::LoadShared(placement & 0xFF) &
                            simt::LoadShared(kPartWords + (placement >> 8 & 0xFF)) &
                            simt::LoadShared(2 * kPartWords + (placement >> 16));
      hits_.Append(hits != 0, {hits, target});
      NQUEENS_ROLLED
      while (hits_.size >= simt::kWarpSize) {
        hits_.size -= simt::kWarpSize;
        CountHits(true, panel_entry);
      }
    }
    NQUEENS_ROLLED
    while (hits_.size != 0) {
      const bool has_word = simt::Lane() < hits_.size;
      hits_.size = 0;
      CountHits(has_word, panel_entry);
    }
  }

  // Takes one hit from each word past the end of the queue, and queues what is left of them.
  NQUEENS_DEVICE void CountHits(bool has_word, uint32_t panel_entry) {
    simt::SyncWarp(simt::kAllLanes);
    const auto [hits, target] =
        has_word ? hits_.At(hits_.size + simt::Lane()) : simt::WordPair{1, 0};
    simt::SyncWarp(simt::kAllLanes);
    const uint32_t lane = simt::TopIndex(hits);
    const uint32_t entry = target + simt::Shuffle(simt::kAllLanes, panel_entry, lane);
    if (has_word) AddLeaf(arguments_.tables, entry);
    const uint32_t rest = hits ^ 1U << lane;
    hits_.Append(rest != 0, {rest, target});
    ++steps_;
    if (!has_word) ++idle_steps_;
  }

  const FillArguments& arguments_;
  SharedList lanes_ = {kFirstLane, 0};
  SharedList stream_ = {kFirstStreamed, 0};
  // For a streamed placement: the panel's lanes that it spares, and its target.
  SharedList hits_ = {kFirstHit, 0};
  uint32_t steps_ = 0;
  uint32_t idle_steps_ = 0;
};

NQUEENS_DEVICE void Join(const FillArguments& arguments) { JoinWarp(arguments).Run(); }

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::gpu
