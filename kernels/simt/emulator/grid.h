#pragma once

#include <array>
#include <boost/context/fiber.hpp>
#include <functional>
#include <random>
#include <vector>

#include "kernels/simt/emulator/emulator.h"
#include "kernels/simt/emulator/shared_memory.h"

namespace nqueens::simt {

// The blocks of an emulated launch that run together. A lane runs until it must meet others; warps
// take turns at random.
class Grid {
 public:
  enum class Meeting : uint8_t { kBallot, kShuffle, kReduce, kSyncWarp, kSyncBlock };

  Grid(Shape shape, uint32_t first_block, uint32_t blocks, bool has_reduce,
       std::minstd_rand& random);

  // Cancelled if it was stopped.
  absl::Status Run(const std::function<void()>& body, const StopSignal& stop);

  // The rest is for the lane that is running on this thread.
  static Grid& Current();

  Shape shape() const { return shape_; }
  bool has_reduce() const { return has_reduce_; }
  uint32_t block() const { return first_block_ + warp_->block; }
  uint32_t thread() const { return warp_->first_thread + lane_; }
  SharedMemory& shared() { return shared_[warp_->block]; }

  uint32_t Meet(Meeting meeting, LaneMask mask, uint32_t value = 0, uint32_t source = 0);
  // Does not return.
  void Fail(const std::string& cause);

 private:
  struct Fiber {
    boost::context::fiber context;
    Meeting meeting = Meeting::kSyncBlock;
    LaneMask mask = 0;
    uint32_t value = 0;
    uint32_t source = 0;
    uint32_t result = 0;
  };

  struct Warp {
    uint32_t block = 0;
    uint32_t first_thread = 0;
    std::array<Fiber, kWarpSize> lanes;
    LaneMask ready = kAllLanes;
    LaneMask exited = 0;
  };

  void RunReadyLanes(Warp& warp);
  boost::context::fiber& NextLane();
  void PassOn(boost::context::fiber& self);
  void ConcludeMeetings(Warp& warp);
  void Conclude(Warp& warp, Meeting meeting, LaneMask mask);
  void ConcludeBlockBarrier(uint32_t block);
  void NoteFailure(const std::string& cause);

  Shape shape_;
  uint32_t first_block_;
  bool has_reduce_;
  std::minstd_rand& random_;
  std::vector<SharedMemory> shared_;
  std::vector<Warp> warps_;
  Warp* warp_ = nullptr;
  uint32_t lane_ = 0;
  // Of the warp's turn: the lanes that have yet to run, and the step that visits them in some
  // order.
  LaneMask to_run_ = 0;
  uint32_t stride_ = 1;
  boost::context::fiber scheduler_;
  boost::context::fiber* parked_ = nullptr;  // Where the fiber that has just passed on is kept.
  absl::Status failure_;
};

}  // namespace nqueens::simt
