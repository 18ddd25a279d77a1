// Device code: persistent lanes that each backtrack over one color, and add every leaf to its
// entry.
//
// A task fixes the set of odd columns and the first queens. The warp decodes 32 at a time into a
// queue, from which idle lanes help themselves; so every lane makes one move in every step.
#pragma once

#include "kernels/color/families/gpu/tasks.h"

namespace nqueens::color::gpu {
inline namespace NQUEENS_SIMT_TARGET {

struct TallyNode {
  Taken taken;  // Columns that the task may not use count as taken.
  // The moves not yet tried, and in the high half their row's index.
  uint32_t moves;

  // Its words are a warp apart, so lanes never meet in a bank.
  static NQUEENS_DEVICE TallyNode Load(uint32_t at) {
    const auto word = [at](uint32_t i) { return simt::LoadShared(at + i * simt::kWarpSize); };
    return {{word(0), word(1), word(2)}, word(3)};
  }
  NQUEENS_DEVICE void Store(uint32_t at) const {
    simt::StoreShared(at, taken.columns);
    simt::StoreShared(at + simt::kWarpSize, taken.rising);
    simt::StoreShared(at + 2 * simt::kWarpSize, taken.falling);
    simt::StoreShared(at + 3 * simt::kWarpSize, moves);
  }
};

class TallyWarp {
 public:
  NQUEENS_DEVICE explicit TallyWarp(const FillArguments& arguments)
      : arguments_(arguments),
        queue_(simt::ThreadInBlock() / simt::kWarpSize * arguments.words_per_warp),
        bottom_(queue_ + kFrame + simt::kWarpSize + simt::Lane()),
        top_(bottom_) {}

  // All lanes must call it.
  NQUEENS_DEVICE void Run() {
    uint32_t steps = 0;
    uint32_t busy_steps = 0;
    NQUEENS_ROLLED
    for (;; ++steps) {
      const simt::LaneMask idle = simt::Ballot(simt::kAllLanes, node_.moves == 0);
      if (simt::PopCount(idle) >= kIdleLanesToRefill && !Refill(idle)) break;
      if (node_.moves == 0) continue;
      Step();
      ++busy_steps;
    }
    simt::AddToTotal(arguments_.totals, kBusySteps, busy_steps);
    simt::AddToTotal(arguments_.totals, kSteps, steps);
    simt::AddToTotal(arguments_.totals, kLeaves, leaves_);
  }

 private:
  static constexpr uint32_t kFrame = kTallyNodeWords * simt::kWarpSize;
  static constexpr uint32_t kIdleLanesToRefill = 3;

  // False when there is nothing left for any lane.
  NQUEENS_DEVICE bool Refill(simt::LaneMask idle) {
    if (queued_ == 0 && !is_dry_) Decode();
    if (is_dry_) return idle != simt::kAllLanes;
    if (node_.moves == 0 && simt::RankIn(idle) < queued_) {
      const uint32_t slot = queue_ + queued_ - 1 - simt::RankIn(idle);
      node_ = TallyNode::Load(slot);
      first_entry_ = simt::LoadShared(slot + kFrame);
      first_place_ = fill_->classes[0].first_place;
      inversion_ = fill_->classes[0].inversion ^ kHalfMask ^ fill_->classes[0].may;
    }
    queued_ -= simt::PopCount(idle) < queued_ ? simt::PopCount(idle) : queued_;
    return true;
  }

  NQUEENS_DEVICE void Decode() {
    const uint32_t batch = simt::WarpFetchAdd(arguments_.batches_taken, 0, 1);
    is_dry_ = batch >= arguments_.batches;
    if (is_dry_) return;
    Task task = TaskOf(arguments_, batch);
    fill_ = task.fill;
    const ClassFill even = fill_->classes[0];
    const bool exists = task.number < fill_->tasks;
    const uint32_t set = exists ? task.number % fill_->odd_sets : 0;
    task.number /= fill_->odd_sets;
    const uint32_t odd_columns =
        simt::At(arguments_.odd_sets, fill_->first_odd_set + set) ^ fill_->classes[1].inversion;
    TallyNode node = {{~(odd_columns << 16 | even.may), 0, 0}, 0};
    const bool fits = PlaceFixed(arguments_, fill_->classes[1], task.number, node.taken) &&
                      PlaceFixed(arguments_, even, task.number, node.taken);
    const uint32_t free_rows =
        even.size - even.fixed + fill_->classes[1].size - fill_->classes[1].fixed;
    if (exists && free_rows == 0) {
      AddLeaf(arguments_.tables, fill_->first_entry);
      ++leaves_;
    } else if (exists && fits) {
      node.moves = MovesOf(node.taken, even.first_row + free_rows - 1);
    }

    const simt::LaneMask alive = simt::Ballot(simt::kAllLanes, node.moves != 0);
    simt::SyncWarp(simt::kAllLanes);
    if (node.moves != 0) {
      node.Store(queue_ + simt::RankIn(alive));
      simt::StoreShared(queue_ + kFrame + simt::RankIn(alive),
                        fill_->first_entry + set * fill_->classes[1].stride);
    }
    simt::SyncWarp(simt::kAllLanes);
    queued_ = simt::PopCount(alive);
  }

  // Zero if there are none.
  NQUEENS_DEVICE uint32_t MovesOf(const Taken& taken, uint32_t row) const {
    const uint32_t open = taken.OpenIn(LoadRow(arguments_, row));
    return open == 0 ? 0 : open | row << 16;
  }

  NQUEENS_DEVICE void Step() {
    const uint32_t queen = simt::LowestBit(node_.moves);
    const uint32_t index = node_.moves >> 16;
    const RowShifts row = LoadRow(arguments_, index);
    node_.moves ^= queen;
    if ((node_.moves & kHalfMask) != 0) {
      node_.Store(top_);
      top_ += kFrame;
    }
    node_.taken.Place(row, queen);
    if (row.is_last != 0) {
      const uint32_t white_set = (node_.taken.columns & kHalfMask) ^ inversion_;
      const uint32_t place = simt::At(arguments_.places, first_place_ + white_set);
      if (place != kNoPlace) {
        AddLeaf(arguments_.tables, first_entry_ + place);
        ++leaves_;
      }
      node_.moves = 0;
    } else {
      node_.moves = MovesOf(node_.taken, index - 1);
    }
    if (node_.moves == 0 && top_ != bottom_) {
      node_ = TallyNode::Load(top_ -= kFrame);
    }
  }

  const FillArguments& arguments_;
  // The same in all lanes.
  uint32_t queue_;
  uint32_t queued_ = 0;
  const Fill* fill_ = nullptr;  // Of the queued tasks.
  bool is_dry_ = false;
  // Each lane's own.
  uint32_t bottom_;
  uint32_t top_;
  TallyNode node_ = {};
  uint32_t first_entry_ = 0;
  uint32_t first_place_ = 0;
  uint32_t inversion_ = 0;
  uint64_t leaves_ = 0;
};

NQUEENS_DEVICE void Tally(const FillArguments& arguments) { TallyWarp(arguments).Run(); }

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::gpu
