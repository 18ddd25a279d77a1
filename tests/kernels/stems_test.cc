#include "kernels/color/stems/stems.h"

#include <thread>

#include "hwy/targets.h"
#include "kernels/color/clusters/twins.h"
#include "kernels/color/stems/tile_sum.h"
#include "tests/support/clusters.h"
#include "tests/support/devices.h"
#include "tests/support/tiles.h"

namespace nqueens::color::stems {
namespace {

TEST(Stems, GivesTheKnownCounts) {
  const auto stems = MakeStemsKernel({});
  for (int n = 0; n <= 17; ++n) EXPECT_EQ(CountWhole(*stems, ClustersProblem(n)), Known(n)) << n;
}

TEST(ClusterKernels, GiveTheKnownCountsWithAnyOuterLines) {
  for (const auto& kernel : {CpuKernel("stems"), CpuKernel("tally")}) {
    for (int n = 0; n <= 14; ++n) {
      for (const int lines : AllowedOuterLines(n)) {
        EXPECT_EQ(CountWhole(*kernel, {.n = n, .cut = Cut::kClusters, .outer_lines = lines}),
                  Known(n))
            << n << " " << lines;
      }
    }
  }
}

TEST(Stems, AgreesWithTallyOnEveryVectorTarget) {
  std::mt19937 random(1);
  int nonzero = 0;
  for (int n = 18; n <= 26; ++n) {
    const Problem problem = ClustersProblem(n);
    for (const int size : SomeSizes(n)) {
      const Spans work = RandomPieceOfUnit(problem, size, n <= 24 ? 12 : 10, random);
      const Count expected = CountSpans(*CpuKernel("tally"), problem, work);
      nonzero += expected != Count() ? 1 : 0;
      for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        EXPECT_EQ(CountSpans(*MakeStemsKernel({}), problem, work), expected)
            << hwy::TargetName(target) << " " << n << " " << size;
        hwy::SetSupportedTargetsForTest(0);
      }
    }
  }
  EXPECT_GE(nonzero, 15);
}

TEST(Stems, AgreesWithTallyOnWholeUnits) {
  std::mt19937 random(6);
  for (const int n : {24, 25, 26}) {
    const Problem problem = ClustersProblem(n);
    const int bits = Clustering(problem).outer_rows();
    const Spans work = RandomPieceOfUnit(problem, n / 4, bits, random);
    const Count expected = CountSpans(*CpuKernel("tally"), problem, work);
    EXPECT_NE(expected, Count());
    EXPECT_EQ(CountSpans(*MakeStemsKernel({}), problem, work), expected) << n;
  }
}

TEST(Stems, AgreesWithTallyOnTheLargestBoards) {
  std::mt19937 random(2);
  for (int n = 27; n <= 32; ++n) {
    const Problem problem = ClustersProblem(n);
    const Spans work = RandomPieceOfUnit(problem, n / 4, 4, random);
    const Count expected = CountSpans(*CpuKernel("tally"), problem, work);
    EXPECT_NE(expected, Count());
    EXPECT_EQ(CountSpans(*MakeStemsKernel({}), problem, work), expected) << n;
  }
}

// Colors of every size, from crowded to sparse, in frontiers so small that they overflow.
TEST(Stems, EntriesAgreeWithPlainBacktracking) {
  std::mt19937 random(3);
  const auto counter = MakeColorCounter(1 << 18);
  uint64_t largest = 0;
  for (int n = 24; n <= 32; ++n) {
    for (int queens = 1; queens <= 8; ++queens) {
      const int parity = static_cast<int>(random() % 2);
      const int width = HalfWidth(n, 1 - parity);
      const HalfSet outer = 3 | 3 << (width - 2);
      const int chosen = std::min(queens, 2);
      const std::span<const uint16_t> sets = SubsetsOfSize(n / 2, queens);
      const TaskOfFamily task = {
          n,
          parity,
          RandomHalf(HalfWidth(n, parity), queens, random),
          RandomHalf(HalfWidth(n, 0), queens, random),
          {RandomHalf(width - 4, queens - chosen, random) << 2, outer, queens},
          {sets.begin(), sets.end()},
          4 * queens >= n + 7};
      const std::vector<uint64_t> entries = task.EntriesBy(*counter);
      const size_t fullest = std::ranges::max_element(entries) - entries.begin();
      for (const size_t at : {fullest, random() % entries.size(), random() % entries.size()}) {
        EXPECT_EQ(entries[at], CountPlainly(task.SpotAt(at), {})) << n << " " << queens;
        largest = std::max(largest, entries[at]);
      }
    }
  }
  EXPECT_GT(largest, 30'000U);
}

TEST(Stems, GivesTheSameSumsInLittleMemory) {
  std::mt19937 random(4);
  for (const int n : {24, 25, 28}) {
    const Problem problem = ClustersProblem(n);
    const Spans work = RandomPieceOfUnit(problem, n / 4, n < 28 ? 16 : 10, random);
    const Count expected = CountSpans(*MakeStemsKernel({}), problem, work);
    EXPECT_NE(expected, Count());
    for (const uint64_t bytes : {1 << 20, 16 << 20}) {
      EXPECT_EQ(CountSpans(*MakeStemsKernel({bytes}), problem, work), expected) << n;
    }
  }
}

// No board gives entries so large.
class FullCounter final : public ColorCounter {
 public:
  explicit FullCounter(int deliveries) : deliveries_(deliveries) {}

  int lanes() const override { return 4; }

  absl::Status Count(const ColorTask&, const StopSignal&, Deliver deliver) override {
    const std::vector<Entry> entries(kHalfSetEnd, UINT32_MAX);
    for (int i = 0; i < deliveries_; ++i) deliver(0, entries.data());
    return absl::OkStatus();
  }

 private:
  int deliveries_;
};

TEST(Stems, SumsPassSixtyFourBitsAndEntriesNeverWrapUnseen) {
  const Tile tile =
      Twins{0b1111, {0b1111}}.TileOf(13, {{{{0b1111, 0, 4}, {0b111, 0, 3}}}},
                                     {[](RowSet) { return RowsWeight{.level = 2}; },
                                      [](Halves) { return ColumnsWeight{.factor = 1}; }});
  std::vector<Entry> table(20);
  FullCounter once(1);
  EXPECT_EQ(ValueOf(TileSum(tile, {once, table}).Sum({})).by_bin[0],
            Count(UINT32_MAX) * UINT32_MAX * 2 * 20);
  FullCounter twice(2);
  EXPECT_TRUE(absl::IsOutOfRange(TileSum(tile, {twice, table}).Sum({}).status()));
}

TEST(ClusterKernels, FinishEachOthersRemaindersOneStepAtATime) {
  const std::array kernels = {CpuKernel("stems"), CpuKernel("tally"), CpuKernel("stems")};
  for (const int n : {13, 14}) EXPECT_GT(CountByTurns(kernels, ClustersProblem(n)), 100U);
}

// A kernel that ignored the signal would run for hours.
TEST(ClusterKernels, StopInTheMiddleOfTheLargestUnits) {
  std::mt19937 random(5);
  const Problem problem = ClustersProblem(32);
  for (const auto& kernel : {CpuKernel("stems"), CpuKernel("tally")}) {
    for (const int size : SomeSizes(32)) {
      const Spans work = {
          {RandomPieceOfUnit(problem, size, 16, random)[0].begin, WholeOf(problem)[0].end}};
      StopSignal stop;
      std::jthread stopper([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        stop.Stop();
      });
      const Outcome outcome = ValueOf(kernel->Run(problem, work, stop));
      ASSERT_EQ(outcome.remainder.size(), 1U);
      EXPECT_EQ(outcome.remainder[0].end, work[0].end);
    }
  }
}

TEST(ColorKernels, RefuseEachOthersCut) {
  EXPECT_FALSE(CpuKernel("stems")->Run({8}, WholeOf({8}), {}).ok());
  EXPECT_FALSE(CpuKernel("join")->Run(ClustersProblem(8), WholeOf(ClustersProblem(8)), {}).ok());
}

}  // namespace
}  // namespace nqueens::color::stems
