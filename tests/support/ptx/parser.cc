#include <algorithm>
#include <cstring>
#include <map>
#include <optional>
#include <span>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "kernels/base/status_macros.h"
#include "tests/support/ptx/code.h"

namespace nqueens::ptx {
namespace {

using Words = std::vector<std::string>;

const std::map<std::string, std::pair<Kind, Space>> kOtherOpcodes = {
    {"ld.param", {Kind::kLoad, Space::kParameter}},
    {"ld.shared", {Kind::kLoad, Space::kShared}},
    {"ld.global", {Kind::kLoad, Space::kGlobal}},
    {"st.shared", {Kind::kStore, Space::kShared}},
    {"st.global", {Kind::kStore, Space::kGlobal}},
    {"atom.global.add", {Kind::kAtomicAdd, Space::kGlobal}},
    {"red.global.add", {Kind::kAtomicAdd, Space::kGlobal}},
    {"atom.global.or", {Kind::kAtomicOr, Space::kGlobal}},
    {"bra", {Kind::kBranch, Space::kNone}},
    {"bra.uni", {Kind::kBranch, Space::kNone}},
    {"ret", {Kind::kReturn, Space::kNone}},
    {"shfl.sync.idx", {Kind::kShuffle, Space::kNone}},
    {"vote.sync.ballot", {Kind::kBallot, Space::kNone}},
    {"redux.sync.add", {Kind::kReduce, Space::kNone}},
    {"bar.warp.sync", {Kind::kWarpBarrier, Space::kNone}},
    {"bar.sync", {Kind::kBlockBarrier, Space::kNone}}};

// Takes the types off a name such as "cvt.u64.u32", and returns the rest.
std::string ReadTypes(const std::string& name, Instruction& instruction) {
  Words opcode;
  std::vector<Type> types;
  for (const std::string& part : Words(absl::StrSplit(name, '.'))) {
    uint32_t bits = 1;
    if (part == "pred" ||
        (absl::StrContains("usb", part[0]) && absl::SimpleAtoi(part.substr(1), &bits))) {
      types.push_back({part == "pred" ? 1 : bits, part[0] == 's'});
    } else if (part != "v2" && part != "v4") {
      opcode.push_back(part);
    }
  }
  if (!types.empty()) instruction.type = types.front();
  if (!types.empty()) instruction.source = types.back();
  return absl::StrJoin(opcode, ".");
}

// The first place that every way from a branch to the end passes: its immediate post-dominator. The
// end is the root of a tree of these, which is refined until it holds.
void FindJoins(std::vector<Instruction>& code) {
  constexpr size_t kUnknown = SIZE_MAX;
  const size_t end = code.size();
  std::vector<size_t> joins(end + 1, kUnknown);
  joins[end] = end;
  const auto meet = [&](size_t first, size_t second) {
    if (joins[first] == kUnknown) return joins[second] == kUnknown ? kUnknown : second;
    if (joins[second] == kUnknown) return first;
    std::vector<bool> is_passed(end + 1);
    for (; !is_passed[first]; first = joins[first]) is_passed[first] = true;
    while (!is_passed[second]) second = joins[second];
    return second;
  };
  for (std::vector<size_t> before; before != joins;) {
    before = joins;
    for (size_t at = end; at-- > 0;) {
      const Instruction& each = code[at];
      const bool jumps = each.kind == Kind::kBranch;
      const size_t next = each.kind == Kind::kReturn ? end : jumps ? each.target : at + 1;
      const bool parts = jumps && !each.operands.empty();
      joins[at] = parts ? meet(next, at + 1) : joins[next] == kUnknown ? kUnknown : next;
    }
  }
  for (size_t at = 0; at < end; ++at) code[at].join = joins[at];
}

class FunctionReader {
 public:
  explicit FunctionReader(std::string name) : function_{std::move(name)} {}

  // It is declared as an array of bytes, such as "name[24]".
  void SetParameter(const std::string& declared) {
    function_.parameter_bytes = std::atoi(declared.c_str() + declared.find('[') + 1);
  }

  absl::Status Add(const std::string& line, Words words) {
    if (words[0].ends_with(':')) {
      labels_[words[0].substr(0, words[0].size() - 1)] = function_.code.size();
      return absl::OkStatus();
    }
    if (words[0].starts_with("mov.b") && words.size() == 4) return AddMoveOfHalves(line, words);
    const absl::Status unknown = absl::UnimplementedError("unknown PTX: " + line);
    Instruction& added = function_.code.emplace_back(Instruction{line});
    const bool is_guarded = words[0].starts_with("@%");
    if (is_guarded) {
      added.operands = {RegisterFor(words[0].substr(1))};
      words.erase(words.begin());
    }
    const std::string opcode = ReadTypes(words[0], added);
    if (const auto other = kOtherOpcodes.find(opcode); other != kOtherOpcodes.end()) {
      std::tie(added.kind, added.space) = other->second;
    } else if (!FindOperation(opcode, added) || absl::StrContains(line, '{')) {
      return unknown;
    }
    if (opcode == "red.global.add") added.operands = {RegisterFor("%unused")};
    if (added.kind == Kind::kBranch) {
      added.is_uniform = opcode == "bra.uni";
      jumps_.emplace_back(function_.code.size() - 1, words.back());
      return absl::OkStatus();
    }
    for (const std::string& word : std::span(words).subspan(1)) {
      const Words address = absl::StrSplit(word, absl::ByAnyChar("[+]"), absl::SkipEmpty());
      if (word.starts_with('!')) return unknown;
      if (!word.starts_with('[')) {
        added.operands.push_back(RegisterFor(word));
        continue;
      }
      added.address = RegisterFor(address[0]);
      if (address.size() > 1 && !absl::SimpleAtoi(address[1], &added.offset)) return unknown;
    }
    return is_guarded ? unknown : absl::OkStatus();
  }

  absl::StatusOr<Function> Finish() {
    for (const auto& [from, label] : jumps_) {
      if (!labels_.contains(label)) return absl::InvalidArgumentError("no label " + label);
      function_.code[from].target = labels_[label];
    }
    FindJoins(function_.code);
    return std::move(function_);
  }

 private:
  // "mov.b64 {low, high}, whole" or "mov.b64 whole, {low, high}", as plain instructions.
  absl::Status AddMoveOfHalves(const std::string& line, const Words& words) {
    const std::string bits = words[0].substr(std::strlen("mov.b"));
    const std::string half = std::to_string(std::stoi(bits) / 2);
    const auto add = [&](const Words& plain) { return Add(absl::StrJoin(plain, " "), plain); };
    if (absl::StrContains(line, ", {"))
      return add({"bfi.b" + bits, words[1], words[3], words[2], half, half});
    // A half that is not wanted goes into a register of the line's own.
    if (words[1].starts_with('%'))
      RETURN_IF_ERROR(add({"cvt.u" + half + ".u" + bits, words[1], words[3]}));
    if (!words[2].starts_with('%')) return absl::OkStatus();
    return add({"shr.u" + bits, words[2], words[3], half});
  }

  // A function has one parameter and one array of shared memory, and each starts its own space.
  Register RegisterFor(const std::string& name) {
    if (name.starts_with('_')) return 0;
    const auto [entry, is_new] = registers_.emplace(name, function_.registers.size());
    if (is_new) function_.registers.push_back(name);
    return entry->second;
  }

  Function function_;
  std::map<std::string, Register> registers_;
  std::map<std::string, size_t> labels_;
  std::vector<std::pair<size_t, std::string>> jumps_;
};

}  // namespace

absl::StatusOr<std::vector<Function>> Parse(const std::string& text) {
  std::vector<Function> functions;
  std::optional<FunctionReader> reader;
  for (const absl::string_view raw : absl::StrSplit(text, '\n')) {
    const std::string line(absl::StripAsciiWhitespace(raw.substr(0, raw.find("//"))));
    Words words = absl::StrSplit(line, absl::ByAnyChar(" \t,;|{}()"), absl::SkipEmpty());
    if (line.starts_with("{ .reg")) words.erase(words.begin(), words.begin() + 3);
    if (words.size() > 2 && words[1] == ".entry") {
      reader.emplace(words[2]);
    } else if (reader && raw == "}") {
      ASSIGN_OR_RETURN(functions.emplace_back(), reader->Finish());
      reader.reset();
    } else if (reader && !words.empty() && words[0] == ".param") {
      reader->SetParameter(words.back());
    } else if (reader && !words.empty() && !words[0].starts_with('.')) {
      RETURN_IF_ERROR(reader->Add(line, words));
    }
  }
  return functions;
}

}  // namespace nqueens::ptx
