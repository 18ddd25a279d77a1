#include <algorithm>
#include <map>
#include <numeric>
#include <thread>

#include "hwy/targets.h"
#include "kernels/color/families/join/class_join.h"
#include "kernels/color/families/join/join.h"
#include "kernels/color/families/tally/tally.h"
#include "tests/support/color.h"
#include "tests/support/counting.h"

namespace nqueens::color {
namespace {

TEST(Join, GivesTheKnownCounts) {
  const auto join = MakeJoinKernel({});
  for (int n = 0; n <= 17; ++n) EXPECT_EQ(CountWhole(*join, {n}), Known(n)) << n;
}

TEST(Tally, GivesTheKnownCounts) {
  const auto tally = MakeTallyKernel({});
  for (int n = 0; n <= 15; ++n) EXPECT_EQ(CountWhole(*tally, {n}), Known(n)) << n;
}

// Terms straight from their definition in docs/reference/color-method.md, from a list of all
// solutions.
std::map<RowSet, uint64_t> TermsByDefinition(int n) {
  const uint64_t odd = LowBits(n) & 0xAAAAAAAAU;
  const auto invariant = [&](RowSet set) {
    const auto key = [&](uint64_t lines) { return (lines & odd) << n | (lines & ~odd); };
    if (n % 2 == 1) return std::min(key(set), key(Reversed(set, n)));
    const auto fold = [&](uint64_t half) { return std::min(half, half ^ odd); };
    const uint64_t first = fold(set & odd);
    const uint64_t second = fold(Reversed(set & ~odd, n));
    return std::min(first, second) << n | std::max(first, second);
  };
  std::map<RowSet, uint64_t> terms;
  for (const auto& [rows, columns] : WhiteLinesOfSolutions(n)) {
    if (invariant(columns) < invariant(rows)) continue;
    terms[rows] += uint64_t{invariant(columns) > invariant(rows) ? 2U : 1U} * OrbitSize(n, rows);
  }
  return terms;
}

TEST(ColorKernels, GiveEveryTermAsDefined) {
  for (const int n : {7, 8, 9, 10}) {
    std::map<RowSet, uint64_t> terms = TermsByDefinition(n);
    for (const auto& kernel : {MakeJoinKernel({}), MakeTallyKernel({})}) {
      for (RowSet rows = 0; rows <= LowBits(n); ++rows) {
        ASSERT_EQ(CountWhole(*kernel, RowSetProblem(n, rows)), Count(terms[rows]))
            << n << " " << rows;
      }
    }
  }
}

// Computed by ColorSplit (github.com/SergeyChere/colorsplit-nqueens).
TEST(Join, MatchesPublishedSlices) {
  const auto join = MakeJoinKernel({});
  EXPECT_EQ(CountWhole(*join, RowSetProblem(24, 0x46a052)), Count(1670352));
  EXPECT_EQ(CountWhole(*join, RowSetProblem(24, 0x3b24e5)), Count(1475350572));
  EXPECT_EQ(CountWhole(*join, RowSetProblem(25, 0xf0d3cf)), Count(48253328));
  EXPECT_EQ(CountWhole(*join, RowSetProblem(25, 0x1a8e547)), Count(1085245016));
  EXPECT_EQ(CountWhole(*join, RowSetProblem(26, 0xe4cce1)), Count(2926703664));
  EXPECT_EQ(CountWhole(*join, {.n = 22, .chunk = 870}), Count(2175767144));
  EXPECT_EQ(CountWhole(*join, {.n = 25, .chunk = 4071}), Count(2488));
  EXPECT_EQ(CountWhole(*join, {.n = 26, .chunk = 2037}), Count(10432));
  EXPECT_EQ(CountWhole(*join, {.n = 27, .chunk = 4087}), Count(296));
  EXPECT_EQ(CountWhole(*join, {.n = 28, .chunk = 2047}), Count(1968));
}

TEST(Join, AgreesWithTallyOnEveryVectorTarget) {
  const auto tally = MakeTallyKernel({});
  std::mt19937 random(1);
  int nonzero = 0;
  for (int n = 12; n <= 23; ++n) {
    for (int odd_rows = n / 4 - 2; odd_rows <= n / 4 + 2; ++odd_rows) {
      const RowSet rows = RandomRowSet(n, odd_rows, random);
      const Problem problem = RowSetProblem(n, rows);
      const Spans work = n <= 19 ? WholeOf(problem) : NarrowStrip(n, rows, 40);
      const Count expected = CountSpans(*tally, problem, work);
      nonzero += expected != Count() ? 1 : 0;
      for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        EXPECT_EQ(CountSpans(*MakeJoinKernel({}), problem, work), expected)
            << hwy::TargetName(target) << " " << Describe(problem);
        hwy::SetSupportedTargetsForTest(0);
      }
    }
  }
  EXPECT_GE(nonzero, 25);
}

// The kernel chooses one filling for a table, so its sums alone would leave the others untried.
TEST(Join, FillsEqualTablesInEveryWayOnEveryVectorTarget) {
  std::mt19937 random(4);
  const StopSignal stop;
  uint64_t leaves = 0;
  for (int n = 13; n <= 22; ++n) {
    const Term term(n, RandomRowSet(n, n / 4 + n % 3 - 1, random));
    const std::vector<HalfSet> even_sets = term.EvenSets();
    std::vector<HalfSet> odd_sets = term.OddSets(0, kHalfSetEnd);
    odd_sets.resize(std::min<size_t>(odd_sets.size(), 40));
    const Strip strip = {term, even_sets, odd_sets};
    const auto entries = [&](Color color, Filling filling) {
      Table table;
      PlacementCache cache;
      table.Reset(strip, 0);
      if (filling == Filling::kTally) {
        TallyTable(strip, color, stop, table);
      } else {
        ClassJoin(1000).Fill(ClassPair(strip, color, cache, stop, table), filling);
      }
      std::vector<uint16_t> all;
      for (size_t row = 0; row < even_sets.size(); ++row) {
        all.insert(all.end(), table.Row(row), table.Row(row) + odd_sets.size());
      }
      return all;
    };
    for (const Color color : kColors) {
      const std::vector<uint16_t> expected = entries(color, Filling::kTally);
      leaves = std::accumulate(expected.begin(), expected.end(), leaves);
      for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        for (const Filling filling : {Filling::kDense, Filling::kSparse, Filling::kTally}) {
          EXPECT_EQ(entries(color, filling), expected)
              << hwy::TargetName(target) << " " << n << " " << static_cast<int>(filling);
        }
        hwy::SetSupportedTargetsForTest(0);
      }
    }
  }
  EXPECT_GT(leaves, 100'000U);
}

TEST(ColorKernels, AgreeOnTheLargestBoards) {
  std::mt19937 random(2);
  for (int n = 29; n <= 32; ++n) {
    const RowSet rows = RandomRowSet(n, n / 4, random);
    const Problem problem = RowSetProblem(n, rows);
    const Spans work = NarrowStrip(n, rows, 2);
    const Count expected = CountSpans(*MakeTallyKernel({}), problem, work);
    EXPECT_NE(expected, Count());
    EXPECT_EQ(CountSpans(*MakeJoinKernel({}), problem, work), expected) << Describe(problem);
  }
}

TEST(Join, GivesTheSameTermInLittleMemory) {
  const auto join = MakeJoinKernel({.memory_bytes = 1 << 20});
  EXPECT_EQ(CountWhole(*join, RowSetProblem(25, 0xf0d3cf)), Count(48253328));
  EXPECT_EQ(CountWhole(*join, RowSetProblem(24, 0x81ec7)), Count(45621760));
}

TEST(Join, IsExactWhenItsCountersOverflow) {
  for (const uint16_t headroom : {1, 3, 20, 1000}) {
    const auto join = MakeJoinKernelWithHeadroom({}, headroom);
    for (const int n : {12, 13}) EXPECT_EQ(CountWhole(*join, {n}), Known(n)) << headroom;
  }
}

TEST(ColorKernels, FinishEachOthersRemaindersOneStepAtATime) {
  const std::array kernels = {MakeJoinKernel({}), MakeTallyKernel({})};
  for (const int n : {13, 14}) EXPECT_GT(CountByTurns(kernels, {n}), 100U);
}

// A kernel that ignored the signal would run for hours.
TEST(ColorKernels, StopInTheMiddleOfTheLargestBoard) {
  const Problem problem = {.n = 32, .chunk = 870};
  for (const auto& kernel : {MakeJoinKernel({}), MakeTallyKernel({})}) {
    StopSignal stop;
    std::jthread stopper([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
      stop.Stop();
    });
    const Outcome outcome = ValueOf(kernel->Run(problem, WholeOf(problem), stop));
    ASSERT_EQ(outcome.remainder.size(), 1U);
    EXPECT_EQ(outcome.remainder[0].end, WholeOf(problem)[0].end);
  }
}

}  // namespace
}  // namespace nqueens::color
