// The part of PTX that nvcc emits for our kernels, decoded. Anything else is refused.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "kernels/simt/launch.h"

namespace nqueens::ptx {

// A register's value in each lane, with zeros above its width.
using Lanes = std::array<uint64_t, simt::kWarpSize>;
// An index into a warp's registers. Constants are registers too, and the first is zero.
using Register = uint32_t;

struct Type {
  uint32_t bits = 32;
  bool is_signed = false;

  uint64_t Cut(uint64_t value) const { return value & UINT64_MAX >> (64 - bits); }
  uint64_t sign() const { return is_signed ? uint64_t{1} << (bits - 1) : 0; }
  uint64_t Widen(uint64_t value) const { return (Cut(value) ^ sign()) - sign(); }
  // Compares as the value does.
  uint64_t Rank(uint64_t value) const { return Cut(value) ^ sign(); }
};

enum class Kind : uint8_t {
  kCompute,
  kLoad,
  kStore,
  kAtomicAdd,
  kAtomicOr,
  kBranch,
  kReturn,
  // The whole warp must come to these together.
  kShuffle,
  kBallot,
  kReduce,
  kWarpBarrier,
  kBlockBarrier
};

enum class Space : uint8_t { kNone, kParameter, kShared, kGlobal };

struct Instruction;
using Operation = void (*)(const Instruction&, const std::array<const Lanes*, 4>& in, Lanes& out);

struct Instruction {
  std::string text;
  Kind kind = Kind::kCompute;
  Space space = Space::kNone;
  Operation operation = nullptr;
  Type type;    // Of the result.
  Type source;  // Of the inputs.
  // Those of the text, in order, without the address. A branch has its guard, if any.
  std::vector<Register> operands;
  Register address = 0;
  int64_t offset = 0;
  bool is_uniform = false;
  size_t target = 0;
  size_t join = 0;  // Where lanes that part here meet again.
};

struct Function {
  std::string name;
  std::vector<Instruction> code;
  std::vector<std::string> registers = {"0"};  // Their names.
  size_t parameter_bytes = 0;
};

absl::StatusOr<std::vector<Function>> Parse(const std::string& text);

// Sets the operation of an opcode such as "mul.lo". False if it is no arithmetic.
bool FindOperation(const std::string& opcode, Instruction& instruction);

}  // namespace nqueens::ptx
