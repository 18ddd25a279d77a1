#include "kernels/runtime/choice.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "kernels/board/board.h"
#include "kernels/methods.h"

namespace nqueens {
namespace {

// A GPU gains more from stems than a CPU does.
constexpr int kLeastForGpuStems = 21;

// A fit to timed boards, of how many times as fast colors are as a search: so many on an open board
// of so many lines, and by this factor more for each further line. They must win by a margin.
constexpr double kColorGain = 6;
constexpr double kLinesOfThatGain = 17;
constexpr double kGainOfLine = 1.4;
constexpr double kLeastColorGain = 1.3;
constexpr double kFewestLinesForColors = 15;

absl::StatusOr<Method> DecideMethod(const Problem& problem, const Wishes& wishes) {
  const bool is_flat = problem.method == Method::kColor;
  const Method method = is_flat ? wishes.method.value_or(DefaultMethod(problem)) : problem.method;
  if (!wishes.kernel) return method;
  const Method implied = wishes.kernel->method;
  const bool may_imply = implied == Method::kSearch || wishes.kernel->heeds_obstacles;
  if (implied == method || (may_imply && is_flat && !wishes.method)) return implied;
  return absl::InvalidArgumentError(
      absl::StrCat("the kernel ", wishes.kernel->name, " is of the ", std::string(NameOf(implied)),
                   " method, but this count needs ", std::string(NameOf(method))));
}

absl::StatusOr<Cut> DecideCut(const Problem& problem, const Wishes& wishes) {
  if (wishes.cut && !HasCut(problem)) {
    return absl::InvalidArgumentError(
        absl::StrCat("--cut is for whole counts by the color method, not for ", Describe(problem)));
  }
  if (!wishes.kernel) return wishes.cut.value_or(FastestCut(problem.n));
  const KernelEntry& kernel = *wishes.kernel;
  const Cut cut =
      wishes.cut.value_or(HasCut(problem) ? kernel.FastestCut(problem.n) : Cut::kFamilies);
  if (kernel.Counts(cut) || IsExcerpt(problem)) return cut;
  return absl::InvalidArgumentError(
      absl::StrCat("the kernel ", kernel.name, " does not count by the ", std::string(NameOf(cut)),
                   " cut; drop --kernel, or ", wishes.cut ? "--cut" : "the constraints"));
}

}  // namespace

Method DefaultMethod(const Problem& problem) {
  const bool needs_search = !problem.blocked.empty() ||
                            (PlacesQueens(problem.wanted) && problem.n <= kFewestLinesForColors);
  return needs_search ? Method::kSearch : Method::kColor;
}

absl::StatusOr<Problem> Decide(Problem problem, const Wishes& wishes) {
  ASSIGN_OR_RETURN(problem.method, DecideMethod(problem, wishes));
  ASSIGN_OR_RETURN(const Cut cut, DecideCut(problem, wishes));
  problem = WithCut(std::move(problem), cut);
  RETURN_IF_ERROR(CheckProblem(problem));
  return problem;
}

Problem SuitedTo(std::span<const Device> devices, const Wishes& wishes, Problem problem) {
  if (wishes.cut || wishes.kernel) return problem;
  if (!wishes.method && problem.method == Method::kSearch &&
      devices.back().kind == Device::Kind::kCpu && IsNearlyOpen(problem)) {
    problem.method = Method::kColor;
  }
  if (!wishes.method && problem.method == Method::kColor && PlacesQueens(problem.wanted) &&
      devices.front().kind != Device::Kind::kCpu)
    problem.method = Method::kSearch;
  const bool has_gpu = std::ranges::count(devices, Device::Kind::kGpu, &Device::kind) > 0;
  if (!has_gpu || problem.n < kLeastForGpuStems) return problem;
  const Cut cut = FastestCutWithUnits(problem.n);
  return WithCut(std::move(problem), cut);
}

// A search gains more from each blocked square than a join does. A line with one square has a
// queen.
bool IsNearlyOpen(const Problem& problem) {
  if (problem.blocked.empty() || problem.n > kMaxBoardSize) return false;
  const Board board(problem);
  std::array<int, kMaxBoardSize> in_row = {};
  std::array<int, kMaxBoardSize> in_column = {};
  for (int row = 0; row < problem.n; ++row) {
    for (ColumnSet rest = board.OpenIn(row); rest != 0; rest &= rest - 1) {
      ++in_row[row];
      ++in_column[FirstColumn(rest)];
    }
  }
  return std::ranges::all_of(std::array{in_row, in_column}, [&](const auto& sizes) {
    const auto lines = static_cast<double>(problem.n - std::ranges::count(sizes, 1));
    double gain = kColorGain * std::pow(kGainOfLine, lines - kLinesOfThatGain);
    for (int line = 0; line < problem.n; ++line)
      gain *= sizes[line] == 1 ? 1 : std::sqrt(sizes[line] / lines);
    return lines >= kFewestLinesForColors && gain > kLeastColorGain;
  });
}

// Past its first two, a device's kernels are too slow even for checks, but for the slow one; and so
// are all but a suited one.
std::vector<const KernelEntry*> KernelsWorthUsing(const Device& device, const Problem& problem,
                                                  const Planner& planner) {
  std::vector<const KernelEntry*> worth;
  bool has_chosen = false;
  for (const KernelEntry& entry : device.kernels) {
    if (!entry.Takes(problem)) continue;
    has_chosen |= entry.is_chosen;
    if (!has_chosen && entry.name == planner.SuitedKernel()) return {&entry};
    if (worth.size() < 2 || entry.name == planner.slow_kernel().name) worth.push_back(&entry);
  }
  return worth;
}

const KernelEntry* KernelToCount(const Device& device, const Problem& problem,
                                 const Planner& planner) {
  const std::vector<const KernelEntry*> entries = KernelsWorthUsing(device, problem, planner);
  return entries.empty() ? nullptr : entries.front();
}

const KernelEntry* KernelToCheck(const Device& device, const Problem& problem,
                                 const Planner& planner, std::string_view first,
                                 bool affords_slow) {
  const KernelEntry* const best = KernelToCount(device, problem, planner);
  if (best != nullptr && best->is_chosen) return best;
  return OtherKernel(device, problem, planner, first, affords_slow);
}

const KernelEntry* OtherKernel(const Device& device, const Problem& problem, const Planner& planner,
                               std::string_view first, bool affords_slow) {
  const std::string_view slow = planner.slow_kernel().name;
  std::vector<const KernelEntry*> entries = KernelsWorthUsing(device, problem, planner);
  if (entries.empty()) return nullptr;
  if (entries.size() == 1) return entries.front();
  std::erase_if(entries, [&](const KernelEntry* entry) { return entry->name == first; });
  return affords_slow && entries.back()->name == slow ? entries.back() : entries.front();
}

}  // namespace nqueens
