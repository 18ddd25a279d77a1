#include "kernels/runtime/probe.h"

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "kernels/color/clusters/place.h"
#include "kernels/color/frames/place.h"
#include "kernels/color/position.h"
#include "kernels/constraints.h"
#include "kernels/methods.h"
#include "kernels/runtime/devices.h"
#include "kernels/stack/stack_tree.h"

namespace nqueens {
namespace {

constexpr int kLeastLongBoard = 22;

bool IsPlain(const KernelEntry& entry) { return entry.style == KernelEntry::Style::kPlain; }

struct ProbePiece {
  Problem problem;
  Spans work;
};

// A board of 28 with the queens of a staircase, which is a solution, in all but 16 rows.
absl::StatusOr<ProbePiece> SearchPiece(int shift) {
  Constraints board = {28};
  for (int row = 0; row < board.n; ++row) {
    if ((row + shift) % 7 < 3) board.queens.push_back({row, (2 * row + 1) % (board.n + 1)});
  }
  const Problem problem = {.n = board.n, .method = Method::kSearch, .blocked = board.Blocked()};
  ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(problem));
  return ProbePiece{problem, {planner->Whole()}};
}

ProbePiece TilePiece(int n, color::Place begin, uint32_t numbers) {
  const color::Place end = {begin.cluster, begin.leader, begin.number + numbers};
  return {WithCut({n}, Cut::kClusters), {{begin.ToKey(), end.ToKey()}}};
}

ProbePiece FramePiece(int n, color::frames::Place begin) {
  const color::frames::Place end = {begin.size, begin.closed_columns, begin.number + 2};
  return {WithCut({n}, Cut::kFrames), {{begin.ToKey(), end.ToKey()}}};
}

ProbePiece StripPiece(int n, color::Position begin) {
  const color::Position end = {begin.rows, begin.odd_columns + 1};
  return {WithCut({n}, Cut::kFamilies), {{begin.ToKey(), end.ToKey()}}};
}

ProbePiece StackPiece(std::initializer_list<stack::LayerId> layers) {
  tree::Path path;
  for (const stack::LayerId layer : layers) path += KeyOf(layer, stack::StackTree::kStepBytes);
  return {{stack::kMaxStackSize, Method::kStack}, {tree::SpanOf(path)}};
}

// Light pieces that have solutions, and that together reach nearly every instruction of each GPU
// kernel; ptx_test.cc shows how many.
absl::StatusOr<std::vector<ProbePiece>> PiecesFor(const KernelEntry& entry) {
  std::vector<ProbePiece> pieces;
  for (int shift = 0; entry.method == Method::kSearch && shift < 7; ++shift) {
    ASSIGN_OR_RETURN(pieces.emplace_back(), SearchPiece(shift));
  }
  if (entry.method == Method::kStack) {
    // Their states have each size that a GPU knows.
    pieces = {StackPiece({1, 2349, 49715, 5341}), StackPiece({1, 43083, 25560}),
              StackPiece({1, 7399, 2340}), StackPiece({1095, 8530, 50555})};
  }
  if (entry.method != Method::kColor) return pieces;
  if (entry.Counts(Cut::kClusters)) {
    pieces.push_back(TilePiece(28, {{7, 0x5BA00}, 0x9E5, 0x701C}, 4));
    pieces.push_back(TilePiece(13, {{2, 0x10}, 0x16, 0x200}, 32));
  }
  if (entry.Counts(Cut::kFrames)) {
    // The widest frame, and a color that a CPU relays.
    pieces.push_back(FramePiece(30, {8, 0x5BD, 0x5F1CC8CC}));
    pieces.push_back(FramePiece(28, {9, 0x1B57, 0x1BD8CDDC}));
  }
  if (entry.Counts(Cut::kFamilies)) {
    pieces.push_back(IsPlain(entry) ? StripPiece(28, {0x30C18F, 0x12A4})
                                    : StripPiece(26, {0x3631B3, 0xCAA}));
  }
  return pieces;
}

// A plain kernel is itself checked by another.
const KernelEntry& JudgeOf(const KernelEntry& entry, const Problem& problem, const Device& cpu) {
  return *std::ranges::find_if(cpu.kernels, [&](const KernelEntry& judge) {
    return judge.Takes(problem) && IsPlain(judge) != IsPlain(entry);
  });
}

}  // namespace

bool IsLong(const Problem& problem) {
  if (problem.method == Method::kStack) return problem.n == stack::kMaxStackSize;
  return problem.n >= kLeastLongBoard && problem.blocked.empty() && !IsExcerpt(problem) &&
         (problem.method == Method::kColor || problem.method == Method::kSearch);
}

absl::Status Probe(const KernelEntry& entry, Kernel& kernel, const StopSignal& stop) {
  if (entry.style == KernelEntry::Style::kExhaustive) return absl::OkStatus();
  const Device cpu = CpuDevice(1, {.memory_bytes = uint64_t{16} << 20});
  ASSIGN_OR_RETURN(const std::vector<ProbePiece> pieces, PiecesFor(entry));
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
