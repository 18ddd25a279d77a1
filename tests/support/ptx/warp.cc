#include "tests/support/ptx/warp.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <map>
#include <numeric>

#include "absl/strings/str_cat.h"

namespace nqueens::ptx {

using simt::kAllLanes;
using simt::kWarpSize;

Warp::Warp(Launch& launch, simt::SharedMemory& shared, uint32_t block, uint32_t first_thread)
    : launch_(launch),
      shared_(shared),
      first_thread_(first_thread),
      values_(launch.function.registers.size()),
      undefined_(values_.size()) {
  const std::map<std::string_view, uint32_t> special = {{"%ntid.x", launch.shape.block_size},
                                                        {"%ctaid.x", block},
                                                        {"%nctaid.x", launch.shape.blocks}};
  for (size_t i = 0; i < values_.size(); ++i) {
    const std::string& name = launch.function.registers[i];
    if (name == "%tid.x") {
      std::iota(values_[i].begin(), values_[i].end(), first_thread);
    } else if (name[0] != '%') {
      values_[i].fill(std::strtoull(name.c_str(), nullptr, 0));
    } else if (name.ends_with(".x") && special.contains(name)) {
      values_[i].fill(special.at(name));
    } else {
      undefined_[i] = kAllLanes;
    }
  }
}

void Warp::Run(int instructions) {
  while (instructions-- > 0 && state_ == State::kReady && launch_.fault.ok()) {
    Path& path = paths_.back();
    const LaneMask lanes = path.lanes & live_;
    if (lanes == 0 || path.next == path.join) {
      paths_.pop_back();
      continue;
    }
    ++launch_.runs[path.next];
    const Instruction& instruction = launch_.function.code[path.next++];
    if (instruction.kind == Kind::kCompute) {
      Compute(instruction, lanes);
    } else if (instruction.space != Space::kNone) {
      Move(instruction, lanes);
    } else if (instruction.kind == Kind::kBranch) {
      Branch(instruction, lanes);
    } else if (instruction.kind != Kind::kReturn) {
      Meet(instruction, lanes);
    } else if ((live_ &= ~lanes) == 0) {
      state_ = State::kDone;
    }
  }
}

void Warp::Branch(const Instruction& instruction, LaneMask lanes) {
  LaneMask jumping = lanes;
  for (const Register guard : instruction.operands) {
    Require((undefined_[guard] & lanes) == 0, instruction, "it branches on an undefined value");
    LaneMask set = 0;
    for (uint32_t lane = 0; lane < kWarpSize; ++lane) set |= (values_[guard][lane] & 1) << lane;
    jumping &= set;
  }
  if (jumping == lanes) paths_.back().next = instruction.target;
  if (jumping == lanes || jumping == 0) return;
  Require(!instruction.is_uniform, instruction, "lanes part at a uniform branch");
  const size_t following = std::exchange(paths_.back().next, instruction.join);
  // Or else a loop would leave a path behind at each turn.
  if (paths_.back().join == instruction.join) paths_.pop_back();
  paths_.push_back({instruction.target, instruction.join, jumping});
  paths_.push_back({following, instruction.join, lanes ^ jumping});
}

void Warp::Compute(const Instruction& instruction, LaneMask lanes) {
  const std::vector<Register>& operands = instruction.operands;
  std::array<const Lanes*, 4> inputs = {};
  LaneMask undefined = 0;
  for (size_t i = 0; i < inputs.size(); ++i) {
    const Register input = i + 1 < operands.size() ? operands[i + 1] : 0;
    inputs[i] = &values_[input];
    undefined |= undefined_[input];
  }
  if (undefined != 0 && instruction.text.starts_with("selp")) {
    undefined = undefined_[operands[3]];
    for (uint32_t lane = 0; lane < kWarpSize; ++lane)
      undefined |= undefined_[operands[2 - ((*inputs[2])[lane] & 1)]] & 1U << lane;
  }
  Lanes result;
  instruction.operation(instruction, inputs, result);
  Set(operands[0], result, lanes, undefined);
}

// Our kernels name only whole warps in their masks.
void Warp::Meet(const Instruction& instruction, LaneMask lanes) {
  const std::vector<Register>& operands = instruction.operands;
  Require(lanes == kAllLanes, instruction, "a lane is missing where the warp must meet");
  if (instruction.kind == Kind::kBlockBarrier) {
    state_ = State::kAtBarrier;
    return;
  }
  const auto is_whole = [](uint64_t mask) { return static_cast<LaneMask>(mask) == kAllLanes; };
  Require(std::ranges::all_of(values_[operands.back()], is_whole), instruction,
          "a lane is missing from its mask");
  if (instruction.kind == Kind::kWarpBarrier)
    return shared_.NoteWarpBarrier(first_thread_ / kWarpSize, kAllLanes);

  Lanes result;
  LaneMask undefined = 0;
  if (instruction.kind == Kind::kShuffle) {
    // The operands are the result, whether it is in range, the value, its lane, and the last lane.
    Require(values_[operands[4]][0] == kWarpSize - 1, instruction, "a shuffle is not of 32 lanes");
    undefined = undefined_[operands[3]];
    for (uint32_t lane = 0; lane < kWarpSize; ++lane) {
      const uint64_t from = values_[operands[3]][lane] % kWarpSize;
      result[lane] = values_[operands[2]][from];
      undefined |= (undefined_[operands[2]] >> from & 1) << lane;
    }
  } else {
    uint32_t sum = 0;
    for (uint32_t lane = 0; lane < kWarpSize; ++lane) {
      const uint64_t value = values_[operands[1]][lane];
      sum += instruction.kind == Kind::kBallot ? (value & 1) << lane : value;
    }
    result.fill(sum);
    undefined = undefined_[operands[1]] != 0 ? kAllLanes : 0;
  }
  Set(operands[0], result, lanes, undefined);
}

void Warp::Move(const Instruction& instruction, LaneMask lanes) {
  const Kind kind = instruction.kind;
  const bool is_atomic = kind != Kind::kLoad && kind != Kind::kStore;
  const std::span<const Register> moved(instruction.operands.data(),
                                        is_atomic ? 1 : instruction.operands.size());
  const size_t bytes = instruction.type.bits / 8;
  Require((undefined_[instruction.address] & lanes) == 0, instruction, "its address is undefined");
  Require(instruction.space != Space::kShared || bytes >= 4, instruction, "it moves no whole word");
  for (const Register each : std::span(instruction.operands).subspan(is_atomic ? 1 : 0))
    Require(kind == Kind::kLoad || (undefined_[each] & lanes) == 0, instruction,
            "it stores an undefined value");
  for (LaneMask left = lanes; left != 0 && launch_.fault.ok(); left &= left - 1) {
    const uint32_t lane = std::countr_zero(left);
    uint64_t address = values_[instruction.address][lane] + instruction.offset;
    const char* fault =
        address % (bytes * moved.size()) != 0 ? "its address is not aligned" : nullptr;
    for (size_t i = 0; i < moved.size() && fault == nullptr; ++i, address += bytes) {
      uint64_t value = values_[moved[i]][lane];
      if (instruction.space == Space::kShared) {
        uint64_t high = value >> 32;
        fault = MoveShared(kind, lane, address, value);
        if (bytes == 8 && fault == nullptr) fault = MoveShared(kind, lane, address + 4, high);
        if (bytes == 8) value |= high << 32;
      } else if (instruction.space == Space::kGlobal) {
        fault = MoveGlobal(instruction, lane, address, value);
      } else if (address < launch_.parameter.size() &&
                 address + bytes <= launch_.parameter.size()) {
        std::memcpy(&value, &launch_.parameter[address], bytes);
      } else {
        fault = "the parameter was read out of bounds";
      }
      if (kind != Kind::kStore) values_[moved[i]][lane] = instruction.type.Cut(value);
    }
    Require(fault == nullptr, instruction, fault);
  }
  for (const Register each : moved) undefined_[each] &= ~lanes;
}

const char* Warp::MoveShared(Kind kind, uint32_t lane, uint64_t address, uint64_t& value) {
  const uint32_t index = static_cast<uint32_t>(address) / 4;
  auto word = static_cast<uint32_t>(value);
  if (kind == Kind::kStore) return shared_.Store(first_thread_ + lane, index, word);
  const char* const fault = shared_.Load(first_thread_ + lane, index, word);
  value = word;
  return fault;
}

const char* Warp::MoveGlobal(const Instruction& instruction, uint32_t lane, uint64_t address,
                             uint64_t& value) {
  const Kind kind = instruction.kind;
  const size_t bytes = instruction.type.bits / 8;
  char* const place = std::bit_cast<char*>(address);
  char* const marks = launch_.memory.MarksOf(place, bytes);
  if (marks == nullptr) return "global memory was accessed out of bounds";
  uint64_t stored = value;
  if (kind != Kind::kStore) {
    if (std::find(marks, marks + bytes, 0) != marks + bytes)
      return "global memory was read before it was written";
    std::memcpy(&value, place, bytes);
    if (kind == Kind::kLoad) return nullptr;
    const uint64_t operand = values_[instruction.operands[1]][lane];
    stored = kind == Kind::kAtomicAdd ? value + operand : value | operand;
  }
  std::memcpy(place, &stored, bytes);
  std::memset(marks, 1, bytes);
  return nullptr;
}

void Warp::Set(Register target, const Lanes& values, LaneMask lanes, LaneMask undefined) {
  undefined_[target] = (undefined_[target] & ~lanes) | (undefined & lanes);
  if (lanes == kAllLanes) values_[target] = values;
  for (LaneMask left = lanes == kAllLanes ? 0 : lanes; left != 0; left &= left - 1)
    values_[target][std::countr_zero(left)] = values[std::countr_zero(left)];
}

void Warp::Require(bool holds, const Instruction& instruction, const char* fault) {
  if (!holds) launch_.fault.Update(absl::InternalError(absl::StrCat(instruction.text, " ", fault)));
}

}  // namespace nqueens::ptx
