#include <thread>

#include "hwy/targets.h"
#include "kernels/runtime/gpu_programs.h"
#include "kernels/search/gpu/gpu_search.h"
#include "kernels/search/search_tree.h"
#include "kernels/simt/emulator/emulator.h"
#include "kernels/solutions.h"
#include "kernels/tree/ladder.h"
#include "tests/support/boards.h"
#include "tests/support/counting.h"
#include "tests/support/devices.h"

namespace nqueens::search {
namespace {

Problem FullBoard(int n) { return {n, Method::kSearch}; }

TEST(SearchKernels, GiveTheKnownCounts) {
  for (const auto& [name, kernel] : AllKernels(Method::kSearch)) {
    for (int n = 0; n <= (name.starts_with("bitmask") ? 15 : 12); ++n) {
      EXPECT_EQ(CountWhole(*kernel, FullBoard(n)), Known(n)) << name << " " << n;
    }
  }
}

TEST(SearchKernels, CountRandomConstrainedBoards) {
  std::mt19937 random(1);
  const std::vector<NamedKernel> kernels = AllKernels(Method::kSearch);
  std::set<size_t> group_sizes;
  for (int trial = 0; trial < 150; ++trial) {
    const Problem problem = RandomBoard(1 + trial % 9, random);
    const Count expected(PlainSolutions(problem).size());
    if (expected != Count()) group_sizes.insert(Board(problem).Symmetries().size());
    for (const auto& [name, kernel] : kernels) {
      ASSERT_EQ(CountWhole(*kernel, problem), expected) << name << " " << trial;
    }
  }
  EXPECT_EQ(group_sizes, (std::set<size_t>{1, 2, 4, 8}));
}

// One solution of an even board, with some of its queens taken off.
Problem NearlySolved(int n, int free_rows) {
  Problem problem = {.n = n, .method = Method::kSearch, .blocked = std::vector<ColumnSet>(n)};
  for (int row = 0; row < n; ++row) {
    if (row * 7 % n < free_rows) continue;
    const int shift = (2 * std::min(row, n - 1 - row) + n / 2 - 1) % n;
    const int column = n % 6 != 2 ? (2 * row + 1) % (n + 1) : row < n / 2 ? shift : n - 1 - shift;
    problem.blocked[row] = AllColumns(n) ^ OnlyColumn(column % n);
  }
  return problem;
}

TEST(SearchKernels, AgreeOnTheLargestBoardsOnEveryVectorTarget) {
  for (const auto& [n, free_rows] : {std::pair(16, 12), {32, 14}, {64, 17}}) {
    const Problem problem = NearlySolved(n, free_rows);
    const Count expected = CountWhole(*CpuKernel("backtrack"), problem);
    std::set<Solution> listed;
    ASSERT_OK(
        VisitSolutions(problem, [&](const Solution& each) { return listed.insert(each).second; }));
    EXPECT_EQ(Count(listed.size()), expected);
    EXPECT_NE(expected, Count());
    for (const auto& [name, kernel] : AllKernels(Method::kSearch)) {
      if (name.starts_with("permutation") || (n > 32 && name.find("gpu") != name.npos)) continue;
      EXPECT_EQ(CountWhole(*kernel, problem), expected) << name;
    }
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_EQ(CountWhole(*CpuKernel("bitmask"), problem), expected) << hwy::TargetName(target);
      hwy::SetSupportedTargetsForTest(0);
    }
  }
}

TEST(SearchKernels, FinishEachOthersRemaindersWhereverTheyStop) {
  const std::vector<NamedKernel> kernels = AllKernels(Method::kSearch, {.step_seconds = 1e-6});
  std::mt19937 random(2);
  size_t runs = 0;
  for (int trial = 0; trial < 120; ++trial) {
    const int n = 8 + trial % 4;
    const Problem problem = trial % 3 == 0 ? FullBoard(n) : RandomBoard(n, random);
    Count count;
    for (Spans work = WholeOf(problem); !work.empty(); ++runs) {
      StopSignal stop;
      const auto delay = std::chrono::microseconds(random() % 2000);
      const bool yields = random() % 2 == 0;
      if (yields) stop.Yield();
      const std::jthread stopper([&] {
        if (yields) return;
        std::this_thread::sleep_for(delay);
        stop.Stop();
      });
      const auto& [name, kernel] = kernels[random() % kernels.size()];
      const Outcome outcome = ValueOf(kernel->Run(problem, work, stop));
      ASSERT_TRUE(IsTidy(outcome.remainder) && Contains(work, outcome.remainder)) << name;
      ASSERT_TRUE(!yields || outcome.remainder != work) << name;
      count += outcome.count;
      work = outcome.remainder;
    }
    ASSERT_EQ(count, Count(PlainSolutions(problem).size())) << trial;
  }
  EXPECT_GT(runs, 100U);
}

TEST(SearchKernels, AddUpOverAnyCutsOfTheLine) {
  std::mt19937 random(3);
  const std::vector<NamedKernel> kernels = AllKernels(Method::kSearch);
  for (const int n : {0, 1, 4, 5, 8, 9}) {
    std::set<Key> cuts = {"", "\xFF"};
    for (int i = 0; i < 200; ++i) {
      Key key;
      while (random() % 6 != 0) key.push_back(static_cast<char>(random() % (n + 1)));
      cuts.insert(key);
    }
    Count count;
    for (auto end = std::next(cuts.begin()); end != cuts.end(); ++end) {
      count += CountSpans(*kernels[random() % kernels.size()].kernel, FullBoard(n),
                          {{*std::prev(end), *end}});
    }
    EXPECT_EQ(count, Known(n));
  }
}

// A kernel that ignored the signal would run for centuries.
TEST(SearchKernels, StopInTheMiddleOfTheLargestBoard) {
  for (const auto& [name, kernel] : AllKernels(Method::kSearch)) {
    StopSignal stop;
    const std::jthread stopper([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      stop.Stop();
    });
    EXPECT_EQ(ValueOf(kernel->Run(FullBoard(32), {{"", "\xFF"}}, stop)).remainder.back().end,
              "\xFF");
  }
}

// These paths are stored in databases.
TEST(SearchTree, KeepsItsShape) {
  const SearchTree search(FullBoard(8));
  EXPECT_EQ(search.row_order(), (std::vector{3, 4, 2, 5, 1, 6, 0, 7}));
  const tree::Path ring = {1, 3, 2, 4};
  EXPECT_EQ(search.Branches(""), (std::vector<tree::Step>{0, 1, 2, 3}));
  EXPECT_EQ(search.Branches(ring.substr(0, 1)), (std::vector<tree::Step>{2, 3, 4, 5, 6}));
  EXPECT_EQ(search.WeightOf(search.NodeAt(ring)), 8);
  EXPECT_EQ(search.Branches(ring), (std::vector<tree::Step>{2, 5}));
}

TEST(Ladder, StopsAtItsTargetItsUpperFactorOrAShrinkingPool) {
  const SearchTree search(FullBoard(12));
  const auto size = [&](tree::Ladder ladder) { return tree::Climb(search, {""}, ladder).size(); };
  const size_t rung = size({.target = 1000});
  EXPECT_GE(rung, 1000U);
  EXPECT_LE(rung, 8000U);
  EXPECT_LT(size({.target = rung - 1, .upper_factor = 1}), 1000U);
  const size_t widest = size({.target = 1 << 30});
  const std::vector<tree::Path> leaves =
      tree::Climb(search, {""}, {.target = 1 << 30, .stops_when_shrinking = false, .threads = 3});
  EXPECT_GT(widest, leaves.size());
  EXPECT_TRUE(std::is_sorted(leaves.begin(), leaves.end()));
  uint64_t count = 0;
  for (const tree::Path& leaf : leaves) count += search.WeightOf(search.NodeAt(leaf));
  EXPECT_EQ(Count(count), Known(12));
}

TEST(SearchPlanner, CutsASecondOfWorkFromTheLargestBoard) {
  const auto planner = ValueOf(MakePlanner(FullBoard(32)));
  Spans rest = {planner->Whole()};
  for (int i = 0; i < 50; ++i)
    EXPECT_NEAR(WeighAll(*planner, TakeFront(*planner, 1, rest)), 1, 0.3);
}

TEST(GpuSearch, RefillingKeepsWarpsFull) {
  const auto active_share = [](gpu::Refill refill) {
    const auto device = std::make_shared<simt::EmulatedGpu>(emulated::AllPrograms(), 0);
    const auto kernel = gpu::MakeGpuSearchKernel(device, gpu::kLightProgram, {}, refill);
    EXPECT_EQ(CountWhole(*kernel, FullBoard(14)), Known(14));
    return kernel->LaneUse();
  };
  EXPECT_GE(active_share(gpu::Refill::kOn), 0.9);
  EXPECT_LT(active_share(gpu::Refill::kOff), 0.8);
}

// OEIS A032522 and A033148.
TEST(TurnKernels, GiveTheKnownCounts) {
  const std::array half = {1, 1, 0, 0, 2, 2, 4, 8, 4, 16, 12, 48, 80, 136, 420, 1240, 3000, 8152};
  const std::array quarter = {1, 1, 0, 0, 2, 2, 0, 0, 0, 0, 0, 0, 8, 8, 0, 0, 64, 128};
  for (const Method method : {Method::kHalfTurn, Method::kQuarterTurn}) {
    for (const auto& [name, kernel] : AllKernels(method, {.step_seconds = 1e-4})) {
      for (int n = 0; n < std::ssize(half); ++n) {
        EXPECT_EQ(CountWhole(*kernel, {n, method}),
                  Count(method == Method::kHalfTurn ? half[n] : quarter[n]))
            << name << " " << n;
      }
    }
  }
}

}  // namespace
}  // namespace nqueens::search
