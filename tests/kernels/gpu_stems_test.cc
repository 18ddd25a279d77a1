#include "kernels/color/stems/gpu/gpu_stems.h"

#include <thread>

#include "kernels/color/stems/gpu/wave.h"
#include "kernels/runtime/gpu_programs.h"
#include "kernels/simt/emulator/emulator.h"
#include "tests/support/devices.h"
#include "tests/support/frames.h"
#include "tests/support/tiles.h"

namespace nqueens::color::stems::gpu {
namespace {

std::unique_ptr<Kernel> MakeEmulated(uint32_t seed, const KernelOptions& options = {}) {
  return MakeGpuStemsKernel(std::make_shared<simt::EmulatedGpu>(emulated::AllPrograms(), seed),
                            options);
}

TEST(GpuStems, GivesTheKnownCountsUnderManySeeds) {
  for (int n = 0; n <= 13; ++n) {
    for (uint32_t seed = 0; seed < (n <= 11 ? 8U : 2U); ++seed) {
      EXPECT_EQ(CountWhole(*MakeEmulated(seed), ClustersProblem(n)), Known(n)) << n << " " << seed;
    }
  }
}

TEST(GpuStems, GivesTheKnownCountsOfLargerBoards) {
  for (const int n : {14, 15}) {
    EXPECT_EQ(CountWhole(*MakeEmulated(n), ClustersProblem(n)), Known(n)) << n;
  }
}

TEST(GpuStems, AgreesWithTheCpuOnWholeUnits) {
  std::mt19937 random(1);
  int nonzero = 0;
  for (int n = 16; n <= 20; ++n) {
    const Problem problem = ClustersProblem(n);
    for (const int size : SomeSizes(n)) {
      const Spans work = RandomPieceOfUnit(problem, size, Clustering(problem).outer_rows(), random);
      const Count expected = CountSpans(*CpuKernel("stems"), problem, work);
      nonzero += expected != Count() ? 1 : 0;
      EXPECT_EQ(CountSpans(*MakeEmulated(n), problem, work), expected) << n << " " << size;
    }
  }
  EXPECT_GE(nonzero, 8);
}

// The emulator is a thousand times slower than a core, so the pieces are the lightest of many.
Spans LightPiece(const Problem& problem, int bits, int draws, std::mt19937& random) {
  const auto planner = ValueOf(MakePlanner(problem));
  std::vector<Spans> pieces(draws);
  for (Spans& piece : pieces) piece = RandomPieceOfUnit(problem, problem.n / 4, bits, random);
  return std::ranges::min(pieces, {},
                          [&](const Spans& piece) { return WeighAll(*planner, piece); });
}

class GpuStemsOnLargeBoards : public testing::TestWithParam<int> {};

TEST_P(GpuStemsOnLargeBoards, AgreesWithTheCpu) {
  std::mt19937 random(GetParam());
  const Problem problem = ClustersProblem(GetParam());
  const Spans work =
      LightPiece(problem, GetParam() < 28 ? 6 : 2, GetParam() < 32 ? 20 : 400, random);
  const Count expected = CountSpans(*CpuKernel("stems"), problem, work);
  EXPECT_NE(expected, Count());
  EXPECT_EQ(CountSpans(*MakeEmulated(GetParam()), problem, work), expected);
}

INSTANTIATE_TEST_SUITE_P(Sizes, GpuStemsOnLargeBoards, testing::Range(24, 33),
                         testing::PrintToStringParamName());

// Frontiers overflow, and tasks are divided by their first queens.
TEST(GpuStems, GivesTheSameSumInLittleMemory) {
  std::mt19937 random(2);
  const Problem problem = ClustersProblem(24);
  const Spans work = RandomPieceOfUnit(problem, 5, 4, random);
  const Count expected = CountSpans(*CpuKernel("stems"), problem, work);
  EXPECT_NE(expected, Count());
  EXPECT_EQ(CountSpans(*MakeEmulated(0, {.memory_bytes = 600'000}), problem, work), expected);
}

TEST(GpuStems, TakesTurnsWithTheCpu) {
  const std::array kernels = {MakeEmulated(0), CpuKernel("tally"), CpuKernel("stems")};
  EXPECT_GT(CountByTurns(kernels, ClustersProblem(13)), 30U);
}

// It would run for hours.
TEST(GpuStems, StopsInTheMiddleOfALaunch) {
  std::mt19937 random(3);
  const Problem problem = ClustersProblem(32);
  const Spans work = RandomPieceOfUnit(problem, 7, 16, random);
  StopSignal stop;
  std::jthread stopper([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    stop.Stop();
  });
  EXPECT_EQ(ValueOf(MakeEmulated(0)->Run(problem, work, stop)).remainder.back().end, work[0].end);
}

TEST(GpuStems, AgreesWithTheCpuOnTheWidestFrames) {
  std::mt19937 random(4);
  for (const auto& [n, size, bits] : {std::tuple(18, 5, 14), {22, 8, 10}, {28, 7, 2}, {30, 8, 2}}) {
    const Problem problem = FramesProblem(n);
    const auto planner = ValueOf(MakePlanner(problem));
    Spans work;
    Subtotals expected;
    while (expected.empty()) {
      std::vector<Spans> pieces(n < 28 ? 1 : 60);
      for (Spans& piece : pieces) piece = RandomPieceOfFrame(problem, size, bits, random);
      work = std::ranges::min(pieces, {},
                              [&](const Spans& piece) { return WeighAll(*planner, piece); });
      expected = ValueOf(CpuKernel("stems")->Run(problem, work, {})).subtotals;
    }
    EXPECT_EQ(ValueOf(MakeEmulated(n)->Run(problem, work, {})).subtotals, expected) << n;
  }
}

// The limits that the programs' shared memory and narrow fields rely on.
void ExpectToFitItsFields(const FirstTile& first) {
  StepLayout layout;
  layout.Add(first.Make());
  EXPECT_LE(layout.entries, StepLayout::MostEntriesOf(first.part.unit->Measure(first.numbers)));
  for (const Ending& ending : layout.endings) {
    EXPECT_LE(kMostFreeColumns * ending.row_count, kSquareWords);
    EXPECT_LT(kMostFreeColumns * ending.members, 1U << 11);
  }
  for (const Layer& layer : Wave(layout.n(), layout.jobs).layers) {
    EXPECT_LT(layer.first_chunk, layer.end_chunk);
    EXPECT_LT(layer.first_entry, layout.entries);
  }
}

TEST(GpuStems, EveryLayoutOfTheLargestBoardsFitsItsFields) {
  for (const int n : {31, 32}) {
    for (int size = 0; size <= (n % 2 == 0 ? n / 4 : n / 2); ++size) {
      const Problem problem = ClustersProblem(n);
      const Span span = {Place{{size, 0}}.ToKey(), Place{{size + 1, 0}}.ToKey()};
      if (TilingOf(problem)->FirstPart(span)) ExpectToFitItsFields({problem, {span}});
    }
  }
  std::mt19937 random(5);
  for (int size = 8; size < 15; ++size)
    ExpectToFitItsFields({FramesProblem(30), RandomPieceOfFrame(FramesProblem(30), size,
                                                                size < 11 ? 18 : 31, random)});
}

}  // namespace
}  // namespace nqueens::color::stems::gpu
