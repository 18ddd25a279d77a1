#include "kernels/color/gpu/gpu_color.h"

#include "kernels/programs.h"
#include "kernels/simt/emulator.h"
#include "tests/support/color.h"
#include "tests/support/counting.h"
#include "tests/support/devices.h"

namespace nqueens::color::gpu {
namespace {

class GpuColor : public testing::TestWithParam<Filler> {
 protected:
  static std::unique_ptr<Kernel> Make(uint32_t log_entry_bits = 4, size_t l2_bytes = 1 << 20) {
    return MakeGpuColorKernel(
        std::make_shared<simt::EmulatedGpu>(emulated::AllPrograms(), 0, l2_bytes), GetParam(), {},
        log_entry_bits);
  }
};

TEST_P(GpuColor, GivesTheKnownCounts) {
  for (int n = 0; n <= 13; ++n) EXPECT_EQ(CountWhole(*Make(), {n}), Known(n)) << n;
}

TEST_P(GpuColor, AgreesWithTheCpuOnRandomRowSets) {
  std::mt19937 random(1);
  int nonzero = 0;
  for (int n = 14; n <= 21; ++n) {
    for (int odd_rows = n / 4 - 2; odd_rows <= n / 4 + 1; ++odd_rows) {
      const RowSet rows = RandomRowSet(n, odd_rows, random);
      const Problem problem = RowSetProblem(n, rows);
      const Spans work = n <= 18 ? WholeOf(problem) : NarrowStrip(n, rows, 12);
      const Count expected = CountSpans(*CpuKernel("join"), problem, work);
      nonzero += expected != Count() ? 1 : 0;
      EXPECT_EQ(CountSpans(*Make(), problem, work), expected) << Describe(problem);
    }
  }
  EXPECT_GE(nonzero, 16);
}

TEST_P(GpuColor, AgreesWithTheCpuOnRandomFamilies) {
  std::mt19937 random(2);
  for (int n = 14; n <= 21; ++n) {
    const Spans work = NarrowStripOfFamily(n, n / 4, 8, random);
    const Count expected = CountSpans(*CpuKernel("join"), {n}, work);
    EXPECT_NE(expected, Count());
    EXPECT_EQ(CountSpans(*Make(), {n}, work), expected) << n;
  }
}

TEST_P(GpuColor, IsExactWhenItsCountersOverflow) {
  for (const uint32_t log_bits : {0, 1, 2}) EXPECT_EQ(CountWhole(*Make(log_bits), {12}), Known(12));
}

TEST_P(GpuColor, TakesTurnsWithTheCpuInASmallCache) {
  const std::array kernels = {Make(4, 200), CpuKernel("join")};
  StopSignal yield;
  yield.Yield();
  Count count;
  size_t steps = 0;
  for (Spans work = WholeOf({12}); !work.empty(); ++steps) {
    const Outcome outcome = ValueOf(kernels[steps % 2]->Run({12}, work, yield));
    ASSERT_TRUE(Contains(work, outcome.remainder) && outcome.remainder != work);
    count += outcome.count;
    work = outcome.remainder;
  }
  EXPECT_GT(steps, 50U);
  EXPECT_EQ(count, Known(12));
}

INSTANTIATE_TEST_SUITE_P(Fillers, GpuColor, testing::Values(Filler::kTally, Filler::kJoin),
                         [](const auto& info) { return info.index == 0 ? "Tally" : "Join"; });

}  // namespace
}  // namespace nqueens::color::gpu
