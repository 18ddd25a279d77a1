#include "kernels/color/families/gpu/gpu_color.h"

#include <numeric>

#include "kernels/runtime/gpu_programs.h"
#include "kernels/simt/emulator/emulator.h"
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
  EXPECT_GT(CountByTurns(kernels, {12}), 50U);
}

// The widest strips of the most crowded colors, so many that their batches pass 32 bits.
TEST_P(GpuColor, DealsEveryBatchOfTheLargestBoardOnceInLightLaunches) {
  std::mt19937 random(3);
  for (const int odd_rows : {4, 6, 8}) {
    const Term term(32, RandomRowSet(32, odd_rows, random));
    const std::vector<HalfSet> even_sets = term.EvenSets();
    const std::span<const uint16_t> all = SubsetsOfSize(16, odd_rows);
    const std::vector<HalfSet> odd_sets(all.begin(), all.begin() + 100);
    const StepPlan plan(std::vector<Strip>(400, {term, even_sets, odd_sets}), GetParam());
    for (const FillList* list : {&plan.tallies, &plan.joins}) {
      const Weight heaviest = std::reduce(list->weights.begin(), list->weights.end()) / 1000;
      std::vector<uint64_t> dealt(list->fills.size());
      LaunchDealer dealer(*list, heaviest);
      for (LaunchDealer::Launch launch; (launch = dealer.Next()).batches > 0;) {
        ASSERT_TRUE(launch.weight <= heaviest * 1.000001 || launch.batches == 1);
        for (uint32_t end = launch.batches; !launch.shares.empty(); launch.shares.pop_back()) {
          const Share& share = launch.shares.back();
          ASSERT_EQ(share.first_task, dealt[share.fill]);
          dealt[share.fill] +=
              uint64_t{32} * (std::exchange(end, share.first_batch) - share.first_batch);
        }
      }
      for (size_t i = 0; i < dealt.size(); ++i) {
        const Fill& fill = list->fills[i];
        uint64_t tasks = list == &plan.tallies ? fill.odd_sets : 1;
        for (const int parity : {0, 1}) {
          const ClassFill& queens = fill.classes[parity];
          const bool has_one_set = list == &plan.tallies && parity == 1;
          for (uint32_t fixed = 0; fixed < queens.fixed; ++fixed) {
            tasks *= (has_one_set ? queens.size : SizeOf(queens.may)) - fixed;
          }
        }
        ASSERT_EQ(fill.tasks, tasks);
        ASSERT_EQ(dealt[i], (tasks + 31) / 32 * 32);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Fillers, GpuColor, testing::Values(Filler::kTally, Filler::kJoin),
                         [](const auto& info) { return info.index == 0 ? "Tally" : "Join"; });

}  // namespace
}  // namespace nqueens::color::gpu
