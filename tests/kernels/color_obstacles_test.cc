#include <map>
#include <random>

#include "kernels/answer.h"
#include "kernels/board/board.h"
#include "kernels/color/obstacles.h"
#include "kernels/runtime/choice.h"
#include "kernels/runtime/devices.h"
#include "tests/support/color.h"
#include "tests/support/counting.h"
#include "tests/support/devices.h"

namespace nqueens::color {
namespace {

// Blocks random squares, and all their images under two symmetries.
Problem Obstructed(int n, int squares, std::array<Symmetry, 2> symmetries, std::mt19937& random) {
  Problem problem = {.n = n, .blocked = std::vector<ColumnSet>(n)};
  const auto block = [&](auto& self, Square square) -> void {
    if ((problem.blocked[square.row] & OnlyColumn(square.column)) != 0) return;
    problem.blocked[square.row] |= OnlyColumn(square.column);
    for (const Symmetry symmetry : symmetries) self(self, symmetry.Apply(square, n));
  };
  for (int i = 0; i < squares; ++i)
    block(block, {static_cast<int>(random() % n), static_cast<int>(random() % n)});
  return problem;
}

TEST(ColorObstacles, BothKernelsAgreeWithASearchUnderEverySymmetry) {
  std::mt19937 random(1);
  const Device cpu = CpuDevice(1, {});
  const auto join = cpu.Find("join")->make();
  const auto tally = cpu.Find("tally")->make();
  const auto search = cpu.Find("bitmask")->make();
  int nonzero = 0;
  for (int trial = 0; trial < 64 * 13; ++trial) {
    const int n = 1 + trial / 64;
    Problem problem = Obstructed(n, 1 + trial % 5, {{{trial % 8}, {trial / 8 % 8}}}, random);
    if (trial % 7 == 0) problem.blocked[random() % n] = AllColumns(n) ^ OnlyColumn(trial % n);
    const Count joined = CountWhole(*join, problem);
    EXPECT_EQ(CountWhole(*tally, problem), joined) << trial;
    problem.method = Method::kSearch;
    EXPECT_EQ(CountWhole(*search, problem), joined) << trial;
    nonzero += joined != Count() ? 1 : 0;
  }
  EXPECT_GT(nonzero, 400);
}

// Only these fix queens, list afresh, and extend their lists.
TEST(ColorObstacles, TheKernelsAgreeOnStripsOfLargeBoards) {
  std::mt19937 random(2);
  const Device cpu = CpuDevice(1, {});
  const auto join = cpu.Find("join")->make();
  const auto tally = cpu.Find("tally")->make();
  int nonzero = 0;
  for (const int n : {20, 23, 26}) {
    for (int odd_rows = n / 4 - 1; odd_rows <= n / 4 + 1; ++odd_rows) {
      const Problem problem = Obstructed(n, n, {}, random);
      const Spans strip = NarrowStrip(n, RandomRowSet(n, odd_rows, random), n < 26 ? 32 : 4);
      const Count joined = CountSpans(*join, problem, strip);
      EXPECT_EQ(CountSpans(*tally, problem, strip), joined) << n << ' ' << odd_rows;
      nonzero += joined != Count() ? 1 : 0;
    }
  }
  EXPECT_GE(nonzero, 6);
}

// Stored subproblems depend on this: with no symmetry, a row set stands for just its own solutions.
TEST(ColorObstacles, ARowSetOfALopsidedBoardHasTheSolutionsWithThoseWhiteRows) {
  for (const int n : {8, 9}) {
    // With the white squares of the first row blocked, and those of the second column.
    Problem problem = {.n = n, .blocked = std::vector<ColumnSet>(n)};
    problem.blocked[0] = AllColumns(n) & 0x555;
    for (int row = 1; row < n; row += 2) problem.blocked[row] = OnlyColumn(1);
    std::map<RowSet, uint64_t> expected;
    for (const auto& [rows, columns] : WhiteLinesOfSolutions(n))
      expected[rows] += (rows & 1) == 0 && (columns & 2) == 0 ? 1 : 0;
    const auto join = CpuDevice(1, {}).Find("join")->make();
    for (const auto& [rows, count] : expected) {
      EXPECT_EQ(CountSpans(*join, problem, {{Position{rows}.ToKey(), Position{rows + 1}.ToKey()}}),
                Count(count));
    }
  }
}

TEST(FreeFamilies, GiveEachSquareTheCountOfASearch) {
  std::mt19937 random(5);
  for (int n = 1; n <= 11; ++n) {
    for (const int blocks : {0, 1}) {
      Problem whole = blocks == 0 ? Problem{n} : Obstructed(n, blocks, {}, random);
      whole.wanted = Wanted::kBySquare;
      for (const Problem& part : PartsOf(whole)) {
        if (!part.has_free_families) continue;
        const Count truth = CountWhole(
            *CpuKernel("bitmask"), {.n = n, .method = Method::kSearch, .blocked = part.blocked});
        for (const char* name : {"join", "tally"})
          EXPECT_EQ(CountWhole(*CpuKernel(name), part), truth) << n << name;
      }
    }
  }
}

// The least set of white rows whose black ones are these, moved or reflected by an even number.
RowSet LeastWithBlackShape(int n, RowSet white) {
  RowSet least = white;
  for (const int sign : {1, -1}) {
    for (int shift = -2 * n; shift <= 2 * n; shift += 2) {
      RowSet image = LowBits(n);
      for (int row = 0; row < n; ++row) {
        const int moved = sign * row + shift;
        if ((white >> row & 1) == 0 && moved >= 0 && moved < n) image ^= RowSet{1} << moved;
      }
      if (SizeOf(image) == SizeOf(white)) least = std::min(least, image);
    }
  }
  return least;
}

// Stored subproblems depend on this.
TEST(FreeFamilies, AreCountedAtTheirLeastRowSet) {
  const auto join = CpuKernel("join");
  for (const int n : {10, 11}) {
    const Problem shared = PartsOf({.n = n, .wanted = Wanted::kByColumn})[2];
    const Problem plain = {.n = n, .blocked = shared.blocked};
    const auto count_at = [&](const Problem& problem, RowSet rows) {
      return CountSpans(*join, problem, {{Position{rows}.ToKey(), Position{rows + 1}.ToKey()}});
    };
    std::map<RowSet, Count> expected;
    for (RowSet rows = 0; rows <= LowBits(n); ++rows)
      expected[LeastWithBlackShape(n, rows)] += count_at(plain, rows);
    for (RowSet rows = 0; rows <= LowBits(n); ++rows)
      EXPECT_EQ(count_at(shared, rows), expected[rows]) << n << " " << rows;
  }
}

TEST(ColorObstacles, OnlyLargeAndOpenBoardsSuitColors) {
  std::mt19937 random(3);
  EXPECT_TRUE(IsNearlyOpen(Obstructed(18, 4, {}, random)));
  EXPECT_FALSE(IsNearlyOpen(Obstructed(18, 200, {}, random)));
  EXPECT_FALSE(IsNearlyOpen(Obstructed(12, 1, {}, random)));
  EXPECT_FALSE(IsNearlyOpen(Obstructed(33, 1, {}, random)));
}

}  // namespace
}  // namespace nqueens::color
