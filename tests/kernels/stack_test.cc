#include <numeric>
#include <set>

#include "hwy/targets.h"
#include "kernels/runtime/probe.h"
#include "kernels/solutions.h"
#include "kernels/solve.h"
#include "kernels/stack/stack_kernels.h"
#include "tests/support/counting.h"
#include "tests/support/devices.h"

namespace nqueens {
namespace {

// From a plain exact-cover search over all solutions.
constexpr std::array<uint64_t, 12> kUnorderedStacks = {1, 1, 0, 0, 0, 2, 0, 4, 0, 0, 0, 8};

TEST(StackKernels, GiveTheKnownCounts) {
  for (const auto& [name, kernel] : AllKernels(Method::kStack)) {
    for (int n = 0; n < std::ssize(kUnorderedStacks); ++n) {
      EXPECT_EQ(CountWhole(*kernel, {n, Method::kStack}), Count(kUnorderedStacks[n])) << name << n;
    }
  }
  EXPECT_EQ(ValueOf(Solve({11, Method::kStack})).count, Count(8) * 39'916'800);
}

TEST(StackKernels, AgreeOnPiecesOfTwelveOnEveryVectorTarget) {
  const Problem problem = {12, Method::kStack};
  const auto planner = ValueOf(MakePlanner(problem));
  Spans rest = {planner->Whole()};
  const Weight piece = WeighAll(*planner, rest) / 1000;
  for (int pieces_with_stacks = 0; pieces_with_stacks < 2;) {
    const Spans work = TakeFront(*planner, piece, rest);
    ASSERT_FALSE(work.empty());
    if (CountSpans(*CpuKernel("cover"), problem, work) == Count()) continue;
    ++pieces_with_stacks;
    const Count expected = CountSpans(*CpuKernel("plain-cover"), problem, work);
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_EQ(CountSpans(*CpuKernel("cover"), problem, work), expected)
          << hwy::TargetName(target);
      hwy::SetSupportedTargetsForTest(0);
    }
  }
}

TEST(StackKernels, GiveTheKnownCountsFromAnySquare) {
  for (const int n : {5, 7, 11}) {
    for (const int square : {1, n + 1, n + 2, n * n / 2, n * n - 1}) {
      EXPECT_EQ(CountWhole(*CpuKernel("cover"),
                           {.n = n, .method = Method::kStack, .first_square = square}),
                Count(kUnorderedStacks[n]))
          << n << " " << square;
    }
  }
}

// Only there are states of four words and more. Each node lies on the way to a known stack, whose
// layers are the shifts of one toroidal solution.
TEST(StackKernels, FindTheSameStacksOfThirteenOnEveryVectorTarget) {
  const stack::StackTree stacks({13, Method::kStack});
  const auto has_step = [&](stack::LayerId layer, int step) {
    const stack::Layers::Columns& columns = stacks.layers().ColumnsOf(layer);
    return std::ranges::adjacent_find(columns, [&](int one, int next) {
             return (one + step) % 13 != next;
           }) == columns.end();
  };
  const StopSignal never;
  for (const int step : {2, 3, 5}) {
    stack::StackTree::Node node = {
        {}, stacks.layers().empty(), std::vector<stack::LayerId>(stacks.layers().size())};
    std::iota(node.candidates.begin(), node.candidates.end(), 0);
    node.stack = {*std::ranges::find_if(
        node.candidates, [&](stack::LayerId layer) { return has_step(layer, step); })};
    node.taken = node.taken.With(stacks.layers().FootprintOf(node.stack[0]));
    while (node.stack.size() < 3) {
      node = stacks.After(node, *std::ranges::find_if(node.candidates, [&](stack::LayerId layer) {
                            return has_step(layer, step) &&
                                   node.taken.Admits(stacks.layers().FootprintOf(layer));
                          }));
    }
    const auto found_by = [&](const auto& search) {
      std::multiset<std::set<stack::LayerId>> found;
      tree::Budget budget(INT64_MAX, never);
      search(stacks, node, budget, [&](const std::vector<stack::LayerId>& layers) {
        found.emplace(layers.begin(), layers.end());
      });
      return found;
    };
    const auto expected = found_by(stack::SearchByPlainCover);
    ASSERT_FALSE(expected.empty());
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_EQ(found_by(stack::SearchByCover), expected) << hwy::TargetName(target);
      hwy::SetSupportedTargetsForTest(0);
    }
  }
}

TEST(StackKernels, ReturnExactRemainders) {
  StopSignal yield;
  yield.Yield();
  const Problem problem = {11, Method::kStack};
  for (const auto& [name, kernel] : AllKernels(Method::kStack, {.step_seconds = 1e-6})) {
    EXPECT_EQ(ValueOf(CountAll(*kernel, problem, {ValueOf(MakePlanner(problem))->Whole()}, yield)),
              Count(8))
        << name;
  }
}

TEST(StackPlanner, CutsASecondOfWorkFromThirteen) {
  const auto planner = ValueOf(MakePlanner({13, Method::kStack}));
  Spans rest = {planner->Whole()};
  for (int i = 0; i < 10; ++i)
    EXPECT_NEAR(WeighAll(*planner, TakeFront(*planner, 1, rest)), 1, 0.3);
}

TEST(Stacks, AreListedOnceEachAndShareNoSquare) {
  std::set<std::vector<Solution>> stacks;
  const absl::Status status =
      VisitStacks({5, Method::kStack}, [&](std::span<const Solution> stack) {
        std::set<std::pair<int, int>> squares;
        for (const Solution& layer : stack) {
          for (int row = 0; row < 5; ++row) squares.emplace(row, layer[row]);
        }
        EXPECT_EQ(squares.size(), 25U);
        EXPECT_TRUE(stacks.emplace(stack.begin(), stack.end()).second);
        return true;
      });
  ASSERT_OK(status);
  EXPECT_EQ(stacks.size(), 240U);
}

}  // namespace
}  // namespace nqueens
