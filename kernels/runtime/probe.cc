#include "kernels/runtime/probe.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "kernels/constraints.h"
#include "kernels/methods.h"

namespace nqueens {
namespace {

constexpr int kLeastLongBoard = 22;

struct StoredPiece {
  Cut cut;
  int n;
  const char* begin;  // Keys, in hexadecimal.
  const char* end;
  std::string_view only_for = {};  // A kernel.
};

// Light pieces that have solutions, and that together reach nearly every instruction of each GPU
// kernel; ptx_test.cc shows how many.
constexpr StoredPiece kColorPieces[] = {
    {Cut::kClusters, 28, "070005ba0009e500701c", "070005ba0009e5007020"},
    {Cut::kClusters, 13, "02000000100016000200", "02000000100016000220"},
    {Cut::kFamilies, 28, "000030c18f12a4", "000030c18f12a5", "tally"},
    {Cut::kFamilies, 26, "00003631b30caa", "00003631b30cab", "join"},
};

struct Piece {
  Problem problem;
  Spans work;
};

// A board of 28 with the queens of a staircase, which is a solution, in all but 16 rows.
absl::StatusOr<Piece> SearchPiece(int shift) {
  Constraints board = {28};
  for (int row = 0; row < board.n; ++row) {
    if ((row + shift) % 7 < 3) board.queens.push_back({row, (2 * row + 1) % (board.n + 1)});
  }
  const Problem problem = {.n = board.n, .method = Method::kSearch, .blocked = board.Blocked()};
  ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(problem));
  return Piece{problem, {planner->Whole()}};
}

absl::StatusOr<std::vector<Piece>> PiecesFor(const KernelEntry& entry) {
  std::vector<Piece> pieces;
  for (int shift = 0; entry.method == Method::kSearch && shift < 7; ++shift) {
    ASSIGN_OR_RETURN(pieces.emplace_back(), SearchPiece(shift));
  }
  for (const auto& [cut, n, begin, end, only_for] : kColorPieces) {
    if (entry.method != Method::kColor || !entry.Counts(cut)) continue;
    if (!only_for.empty() && only_for != entry.name) continue;
    pieces.push_back(
        {WithCut({n}, cut), {{absl::HexStringToBytes(begin), absl::HexStringToBytes(end)}}});
  }
  return pieces;
}

// A plain kernel is itself checked by another.
const KernelEntry& JudgeOf(const KernelEntry& entry, const Problem& problem, const Device& cpu) {
  const std::string_view plain = entry.method == Method::kColor ? "tally" : "doublesweep-light";
  if (entry.name != plain) return *cpu.Find(plain);
  return *cpu.Find(entry.method == Method::kSearch ? "bitmask"
                   : HasUnits(problem.cut)         ? "stems"
                                                   : "join");
}

}  // namespace

bool IsLong(const Problem& problem) {
  return problem.n >= kLeastLongBoard && problem.blocked.empty() && !IsExcerpt(problem) &&
         (problem.method == Method::kColor || problem.method == Method::kSearch);
}

absl::Status Probe(const KernelEntry& entry, Kernel& kernel, const StopSignal& stop) {
  // It tries every permutation, and so would never end.
  if (entry.name == "permutation") return absl::OkStatus();
  const Device cpu = CpuDevice(1, {.memory_bytes = uint64_t{16} << 20});
  ASSIGN_OR_RETURN(const std::vector<Piece> pieces, PiecesFor(entry));
  for (const auto& [problem, work] : pieces) {
    const KernelEntry& judge = JudgeOf(entry, problem, cpu);
    ASSIGN_OR_RETURN(const Count expected, CountAll(*judge.make(), problem, work, stop));
    ASSIGN_OR_RETURN(const Count found, CountAll(kernel, problem, work, stop));
    if (found == expected) continue;
    return absl::DataLossError(absl::StrCat(
        "in its self-test, the kernel ", entry.name, " counts ", found.ToString(),
        " for a piece of N=", problem.n, " where ", judge.name, " counts ", expected.ToString()));
  }
  return absl::OkStatus();
}

absl::StatusOr<Count> CountAll(Kernel& kernel, const Problem& problem, Spans work,
                               const StopSignal& stop) {
  Count count;
  while (!work.empty()) {
    if (stop.MustStop()) return absl::CancelledError();
    ASSIGN_OR_RETURN(Outcome outcome, kernel.Run(problem, work, stop));
    count += outcome.count;
    work = std::move(outcome.remainder);
  }
  return count;
}

}  // namespace nqueens
