#pragma once

#include <span>
#include <string>
#include <vector>

#include "kernels/simt/emulator/shared_memory.h"
#include "tests/support/ptx/code.h"
#include "tests/support/ptx/global_memory.h"
#include "tests/support/ptx/traffic.h"

namespace nqueens::ptx {

// What one function has done, over all its launches so far.
struct Profile {
  struct Runs {
    uint64_t warps = 0;
    uint64_t lanes = 0;
    uint64_t passes = 0;  // Of shared memory, if it is metered.
  };

  std::vector<Runs> runs;  // Of each instruction.
  Traffic traffic;
  simt::Shape shape;  // The latest.
};

// What the warps of a launch have in common.
struct Launch {
  const Function& function;
  simt::Shape shape;
  std::span<const char> parameter;
  GlobalMemory& memory;
  Profile& profile;
  TrafficMeter* meter;  // May be null.
  absl::Status fault;   // The first.
};

// Its lanes run in step. Where a branch parts them, each side runs alone up to the branch's join.
class Warp {
 public:
  enum class State : uint8_t { kReady, kAtBarrier, kDone };

  Warp(Launch& launch, simt::SharedMemory& shared, uint32_t block, uint32_t first_thread);

  State state() const { return state_; }
  void PassBarrier() { state_ = State::kReady; }
  // Runs at most so many instructions.
  void Run(int instructions);

 private:
  using LaneMask = simt::LaneMask;

  struct Path {
    size_t next;
    size_t join;
    LaneMask lanes;
  };

  void Branch(const Instruction& instruction, LaneMask lanes);
  void Compute(const Instruction& instruction, LaneMask lanes);
  void Meet(const Instruction& instruction, LaneMask lanes);
  void Move(const Instruction& instruction, LaneMask lanes);
  // These return what is wrong, or null.
  const char* MoveShared(Kind kind, uint32_t lane, uint64_t address, uint64_t& value);
  const char* MoveGlobal(const Instruction& instruction, uint32_t lane, uint64_t address,
                         uint64_t& value);

  void Set(Register target, const Lanes& values, LaneMask lanes, LaneMask undefined);
  void Require(bool holds, const Instruction& instruction, const char* fault);

  Launch& launch_;
  simt::SharedMemory& shared_;
  uint32_t first_thread_;
  State state_ = State::kReady;
  bool is_waiting_ = false;  // Loads are taken to overlap until the lanes next meet.
  LaneMask live_ = simt::kAllLanes;
  std::vector<Path> paths_ = {{0, SIZE_MAX, simt::kAllLanes}};
  std::vector<Lanes> values_;
  // For each register, the lanes in which it was never set, or comes of one that was not. Code may
  // compute with those, but not act on them.
  std::vector<LaneMask> undefined_;
  std::vector<TrafficMeter::Request> requests_;
  std::vector<uint32_t> shared_words_;  // That the instruction in hand has touched.
};

}  // namespace nqueens::ptx
