// The instructions that each lane computes by itself, as NVIDIA's manual of PTX defines them.
#include <algorithm>
#include <bit>
#include <map>

#include "tests/support/ptx/code.h"

namespace nqueens::ptx {
namespace {

// One lane's inputs, and their type.
struct In {
  Type type;
  uint64_t a, b, c, d;

  uint64_t Field(uint64_t start, uint64_t length) const {
    start &= 255;
    length = std::min<uint64_t>(length & 255, 64);
    return start >= type.bits || length == 0 ? 0 : UINT64_MAX >> (64 - length) << start;
  }
  uint64_t Shift() const { return std::min<uint64_t>(static_cast<uint32_t>(b), type.bits); }
  uint64_t Pair() const { return b << 32 | type.Cut(a); }
};

uint64_t Permute(const In& in) {
  uint64_t bytes = 0;
  for (int i = 3; i >= 0; --i) {
    const uint64_t selector = in.c >> 4 * i;
    const auto byte = static_cast<uint8_t>(in.Pair() >> 8 * (selector & 7));
    bytes = bytes << 8 | ((selector & 8) != 0 ? byte / 128 * 255 : byte);
  }
  return bytes;
}

uint64_t ShiftRight(const In& in) {
  if (in.type.is_signed)
    return static_cast<int64_t>(in.type.Widen(in.a)) >> std::min<uint64_t>(in.Shift(), 63);
  return in.Shift() == 64 ? 0 : in.type.Cut(in.a) >> in.Shift();
}

template <typename Scalar>
void ForAllLanes(const Instruction& instruction, const std::array<const Lanes*, 4>& in,
                 Lanes& out) {
  const Type type = instruction.type;
  const Type source = instruction.source;
  const auto& [a, b, c, d] = in;
  for (size_t i = 0; i < out.size(); ++i)
    out[i] = type.Cut(Scalar()(In{source, (*a)[i], (*b)[i], (*c)[i], (*d)[i]}));
}

template <typename Scalar>
Operation OperationOf(Scalar /*scalar*/) {
  return ForAllLanes<Scalar>;
}

#define MEANS(value) OperationOf([](const In& in) -> uint64_t { return value; })
#define COMPARES(sign) MEANS(in.type.Rank(in.a) sign in.type.Rank(in.b) ? 1 : 0)

const std::map<std::string, Operation> kMeanings = {
    {"mov", MEANS(in.a)},
    {"cvta.to.global", MEANS(in.a)},
    {"cvt", MEANS(in.type.Widen(in.a))},
    {"add", MEANS(in.a + in.b)},
    {"sub", MEANS(in.a - in.b)},
    {"neg", MEANS(-in.a)},
    {"mul.lo", MEANS(in.a* in.b)},
    {"mad.lo", MEANS(in.a* in.b + in.c)},
    {"mul.wide", MEANS(in.type.Widen(in.a) * in.type.Widen(in.b))},
    {"mul.hi", MEANS(in.type.Widen(in.a) * in.type.Widen(in.b) >> 32)},
    {"div", MEANS(in.b == 0 ? UINT64_MAX : in.a / in.b)},
    {"rem", MEANS(in.b == 0 ? UINT64_MAX : in.a % in.b)},
    {"min", MEANS(in.type.Rank(in.a) < in.type.Rank(in.b) ? in.a : in.b)},
    {"max", MEANS(in.type.Rank(in.a) > in.type.Rank(in.b) ? in.a : in.b)},
    {"and", MEANS(in.a& in.b)},
    {"or", MEANS(in.a | in.b)},
    {"xor", MEANS(in.a ^ in.b)},
    {"not", MEANS(~in.a)},
    {"shl", MEANS(in.Shift() == 64 ? 0 : in.a << in.Shift())},
    {"shr", MEANS(ShiftRight(in))},
    {"shf.l.wrap", MEANS(in.Pair() << in.c % 32 >> 32)},
    {"bfe", MEANS((in.a & in.Field(in.b, in.c)) >> in.b % 64)},
    {"bfi", MEANS(in.b ^ ((in.b ^ in.a << in.c % 64) & in.Field(in.c, in.d)))},
    {"prmt", MEANS(Permute(in))},
    {"clz", MEANS(std::countl_zero(in.type.Cut(in.a)) + in.type.bits - 64)},
    {"popc", MEANS(std::popcount(in.type.Cut(in.a)))},
    {"selp", MEANS((in.c & 1) != 0 ? in.a : in.b)},
    {"setp.eq", COMPARES(==)},
    {"setp.ne", COMPARES(!=)},
    {"setp.lt", COMPARES(<)},
    {"setp.le", COMPARES(<=)},
    {"setp.gt", COMPARES(>)},
    {"setp.ge", COMPARES(>=)}};

}  // namespace

bool FindOperation(const std::string& opcode, Instruction& instruction) {
  const auto meaning = kMeanings.find(opcode);
  const Type source = instruction.source;
  const bool is_only_unsigned = opcode == "div" || opcode == "rem" || opcode == "bfe";
  if (meaning == kMeanings.end() || (is_only_unsigned && source.is_signed) ||
      (opcode == "mul.hi" && source.bits != 32)) {
    return false;
  }
  instruction.operation = meaning->second;
  if (opcode == "mul.wide") instruction.type.bits *= 2;
  return true;
}

}  // namespace nqueens::ptx
