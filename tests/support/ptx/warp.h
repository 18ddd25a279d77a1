#pragma once

#include <span>
#include <string>
#include <vector>

#include "kernels/simt/emulator/shared_memory.h"
#include "tests/support/ptx/code.h"
#include "tests/support/ptx/global_memory.h"

namespace nqueens::ptx {

// What the warps of a launch have in common.
struct Launch {
  const Function& function;
  simt::Shape shape;
  std::span<const char> parameter;
  GlobalMemory& memory;
  std::vector<uint64_t>& runs;  // How often a warp has run each instruction.
  absl::Status fault;           // The first.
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
  LaneMask live_ = simt::kAllLanes;
  std::vector<Path> paths_ = {{0, SIZE_MAX, simt::kAllLanes}};
  std::vector<Lanes> values_;
  // For each register, the lanes in which it was never set, or comes of one that was not. Code may
  // compute with those, but not act on them.
  std::vector<LaneMask> undefined_;
};

}  // namespace nqueens::ptx
