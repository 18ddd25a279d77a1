#include "kernels/simt/emulator/grid.h"

#include <algorithm>
#include <bit>

#include "absl/strings/str_cat.h"

namespace nqueens::simt {
namespace {

thread_local Grid* current_grid = nullptr;

constexpr size_t kStackBytes = 64 << 10;

bool Has(LaneMask mask, uint32_t lane) { return (mask >> lane & 1) != 0; }

}  // namespace

Grid& Grid::Current() { return *current_grid; }

Grid::Grid(Shape shape, uint32_t first_block, uint32_t blocks, bool has_reduce,
           std::minstd_rand& random)
    : shape_(shape),
      first_block_(first_block),
      has_reduce_(has_reduce),
      random_(random),
      shared_(blocks, SharedMemory(shape)),
      warps_(blocks * shape.block_size / kWarpSize) {
  for (uint32_t i = 0; i < warps_.size(); ++i) {
    warps_[i].block = i * kWarpSize / shape.block_size;
    warps_[i].first_thread = i * kWarpSize % shape.block_size;
  }
}

absl::Status Grid::Run(const std::function<void()>& body, const StopSignal& stop) {
  current_grid = this;
  size_t fibers = 0;
  for (Warp& warp : warps_) {
    for (Fiber& lane : warp.lanes) {
      // Stacks of one size would all meet in the same few lines of the cache.
      boost::context::fixedsize_stack stack(kStackBytes + 320 * fibers++);
      lane.context = {std::allocator_arg, stack, [&](boost::context::fiber&& last) {
                        *parked_ = std::move(last);
                        body();
                        warp_->exited |= 1U << lane_;
                        parked_ = &warp_->lanes[lane_].context;
                        return std::move(NextLane());
                      }};
    }
  }
  const auto is_ready = [](const Warp& warp) { return warp.ready != 0; };
  while (failure_.ok() && std::any_of(warps_.begin(), warps_.end(), is_ready)) {
    if (stop.MustStop()) return absl::CancelledError();
    Warp& warp = warps_[random_() % warps_.size()];
    RunReadyLanes(warp);
    if (failure_.ok()) ConcludeMeetings(warp);
  }
  for (Warp& warp : warps_) {
    if (warp.exited == kAllLanes) continue;
    warp_ = &warp;
    lane_ = std::countr_one(warp.exited);
    NoteFailure("deadlock: lanes wait for each other at different calls");
  }
  return failure_;
}

void Grid::RunReadyLanes(Warp& warp) {
  warp_ = &warp;
  const auto order = static_cast<uint32_t>(random_());
  to_run_ = std::exchange(warp.ready, 0);
  lane_ = order % kWarpSize;
  stride_ = order >> 5 | 1;
  if (to_run_ != 0) PassOn(scheduler_);
}

// The scheduler follows the last.
boost::context::fiber& Grid::NextLane() {
  if (to_run_ == 0 || !failure_.ok()) return scheduler_;
  while (!Has(to_run_, lane_)) lane_ = (lane_ + stride_) % kWarpSize;
  to_run_ ^= 1U << lane_;
  return warp_->lanes[lane_].context;
}

// Lanes resume each other, and not by way of the scheduler. They are mostly at the same call, so
// the processor foresees their returns.
void Grid::PassOn(boost::context::fiber& self) {
  parked_ = &self;
  boost::context::fiber last = std::move(NextLane()).resume();
  *parked_ = std::move(last);
}

uint32_t Grid::Meet(Meeting meeting, LaneMask mask, uint32_t value, uint32_t source) {
  if (!Has(mask, lane_)) Fail("a lane is missing from its own mask");
  if (meeting == Meeting::kShuffle && !Has(mask, source % kWarpSize)) {
    Fail("a shuffle reads a lane that is missing from its mask");
  }
  Fiber& fiber = warp_->lanes[lane_];
  fiber.meeting = meeting;
  fiber.mask = mask;
  fiber.value = value;
  fiber.source = source % kWarpSize;
  PassOn(fiber.context);
  return fiber.result;
}

void Grid::ConcludeMeetings(Warp& warp) {
  bool is_at_block_barrier = warp.exited == kAllLanes;
  for (LaneMask waiting = ~warp.exited; waiting != 0;) {
    lane_ = std::countr_zero(waiting);
    const Fiber& first = warp.lanes[lane_];
    LaneMask peers = 0;
    for (uint32_t lane = 0; lane < kWarpSize; ++lane) {
      const Fiber& other = warp.lanes[lane];
      if (other.meeting == first.meeting && other.mask == first.mask) peers |= 1U << lane;
    }
    if (first.meeting == Meeting::kSyncBlock) {
      is_at_block_barrier = true;
    } else if ((first.mask & warp.exited) != 0) {
      return NoteFailure("a lane named in a mask is missing: it has exited");
    } else if (peers == first.mask) {
      Conclude(warp, first.meeting, first.mask);
    }
    waiting &= ~peers;
  }
  if (is_at_block_barrier) ConcludeBlockBarrier(warp.block);
}

void Grid::Conclude(Warp& warp, Meeting meeting, LaneMask mask) {
  uint32_t sum = 0;
  for (uint32_t lane = 0; lane < kWarpSize; ++lane) {
    if (Has(mask, lane)) sum += warp.lanes[lane].value << (meeting == Meeting::kBallot ? lane : 0);
  }
  for (uint32_t lane = 0; lane < kWarpSize; ++lane) {
    Fiber& fiber = warp.lanes[lane];
    if (!Has(mask, lane)) continue;
    fiber.result = meeting == Meeting::kShuffle ? warp.lanes[fiber.source].value : sum;
  }
  if (meeting == Meeting::kSyncWarp) {
    shared_[warp.block].NoteWarpBarrier(warp.first_thread / kWarpSize, mask);
  }
  warp.ready |= mask;
}

// Every thread of the block must come; one that has exited never will.
void Grid::ConcludeBlockBarrier(uint32_t block) {
  const size_t size = shape_.block_size / kWarpSize;
  const std::span<Warp> warps = std::span(warps_).subspan(block * size, size);
  const auto has_come = [](const Fiber& lane) { return lane.meeting == Meeting::kSyncBlock; };
  for (const Warp& warp : warps) {
    if (warp.ready != 0 || warp.exited != 0 || !std::ranges::all_of(warp.lanes, has_come)) return;
  }
  shared_[block].NoteBlockBarrier();
  for (Warp& warp : warps) warp.ready = kAllLanes;
}

void Grid::NoteFailure(const std::string& cause) {
  failure_.Update(absl::InternalError(
      absl::StrCat("emulated block ", block(), ", thread ", thread(), ": ", cause)));
}

void Grid::Fail(const std::string& cause) {
  NoteFailure(cause);
  PassOn(warp_->lanes[lane_].context);
}

}  // namespace nqueens::simt
