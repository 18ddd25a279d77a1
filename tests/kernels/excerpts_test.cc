// Chunks, row sets and white rows, by every color kernel.
#include <map>
#include <numeric>

#include "kernels/color/position.h"
#include "kernels/runtime/devices.h"
#include "tests/support/clusters.h"
#include "tests/support/devices.h"

namespace nqueens::color {
namespace {

TEST(Excerpts, WhiteRowsCountJustTheSolutionsThatHaveThem) {
  for (int n = 0; n <= 9; ++n) {
    std::map<RowSet, uint64_t> expected;
    std::vector<int> columns(n);
    std::iota(columns.begin(), columns.end(), 0);
    do {
      RowSet white = 0;
      bool is_solution = true;
      for (int row = 0; row < n; ++row) {
        white |= RowSet{(row + columns[row]) % 2 == 0} << row;
        for (int other = 0; other < row; ++other)
          is_solution &= std::abs(columns[row] - columns[other]) != row - other;
      }
      expected[white] += is_solution ? 1 : 0;
    } while (std::ranges::next_permutation(columns).found);
    for (const Device& device : {CpuDevice(1, {}), EmulatedGpuDevice(n, {})}) {
      for (const KernelEntry& entry : device.kernels) {
        if (entry.method != Method::kColor || (device.kind != Device::Kind::kCpu && n > 8))
          continue;
        const std::unique_ptr<Kernel> kernel = entry.make();
        for (RowSet rows = 0; rows <= LowBits(n); ++rows) {
          ASSERT_EQ(CountWhole(*kernel, {.n = n, .white_rows = rows}), Count(expected[rows]))
              << n << " " << rows << " " << entry.name << " " << device.name;
        }
      }
    }
  }
}

TEST(Excerpts, StemsAgreesWithJoinOnChunksAndRowSets) {
  std::mt19937 random(1);
  const auto join = CpuKernel("join");
  int nonzero = 0;
  for (int n = 12; n <= 21; ++n) {
    for (int draw = 0; draw < (n <= 18 ? 12 : 2); ++draw) {
      const auto chunk = static_cast<uint32_t>(random() % 2048);
      RowSet rows = 0;
      while (!IsFeasible(n, rows) || rows == 0) rows = random() & LowBits(n);
      for (const Problem& problem : {Problem{.n = n, .chunk = chunk},
                                     {.n = n, .row_set = rows},
                                     {.n = n, .white_rows = rows}}) {
        const Count expected = CountWhole(*join, problem);
        nonzero += expected != Count() ? 1 : 0;
        EXPECT_EQ(CountWhole(*CpuKernel(draw % 2 == 0 ? "stems" : "stems-recount"), problem),
                  expected)
            << Describe(problem);
        if (n > 14 || draw > 2) continue;
        EXPECT_EQ(CountWhole(*EmulatedGpuDevice(n, {}).Find("stems")->make(), problem), expected)
            << Describe(problem);
      }
    }
  }
  EXPECT_GT(nonzero, 100);
}

TEST(Excerpts, StemsCountsSpansThatCutTerms) {
  std::mt19937 random(2);
  for (const int n : {17, 18}) {
    const Problem problem = {.n = n, .chunk = 870};
    const uint64_t first = Position::FromKey(WholeOf(problem)[0].begin).rows;
    int nonzero = 0;
    for (int draw = 0; draw < 60; ++draw) {
      const auto draw_key = [&] {
        return Position{first + random() % (1 << (n - 12)), static_cast<HalfSet>(random() % 300)}
            .ToKey();
      };
      const auto [begin, end] = std::minmax({draw_key(), draw_key()});
      const Count expected = CountSpans(*CpuKernel("join"), problem, {{begin, end}});
      nonzero += expected != Count() ? 1 : 0;
      EXPECT_EQ(CountSpans(*CpuKernel("stems"), problem, {{begin, end}}), expected);
    }
    EXPECT_GT(nonzero, 30);
  }
}

TEST(Excerpts, StemsTakesABlockOfRowSetsAtAStepAndLosesNothing) {
  const Problem problem = {.n = 20, .chunk = 870};
  StopSignal yield;
  yield.Yield();
  const auto stems = CpuKernel("stems");
  Count sum;
  int steps = 0;
  for (Spans rest = {{WholeOf(problem)[0].begin, Position{870 << 8 | 200, 77}.ToKey()},
                     {Position{870 << 8 | 200, 77}.ToKey(), WholeOf(problem)[0].end}};
       !rest.empty(); ++steps) {
    const Outcome outcome = ValueOf(stems->Run(problem, rest, yield));
    sum += outcome.count;
    rest = outcome.remainder;
  }
  EXPECT_EQ(sum, CountWhole(*CpuKernel("join"), problem));
  EXPECT_GT(steps, 1);
  EXPECT_LT(steps, 20);  // The chunk has some fifty terms.
}

// Published by ColorSplit (https://github.com/SergeyChere/colorsplit-nqueens), which shares no code
// with this program.
TEST(Excerpts, StemsMeetsPublishedNumbersOfRecordSizes) {
  for (const auto& [problem, published] :
       {std::pair(Problem{.n = 24, .row_set = 0x46a052}, 1670352),
        {{.n = 25, .row_set = 0xf0d3cf}, 48253328},
        {{.n = 25, .chunk = 4073}, 359144},
        {{.n = 26, .chunk = 2043}, 533672},
        {{.n = 27, .chunk = 4087}, 296}}) {
    EXPECT_EQ(CountWhole(*CpuKernel("stems"), problem), Count(published)) << Describe(problem);
  }
}

}  // namespace
}  // namespace nqueens::color
