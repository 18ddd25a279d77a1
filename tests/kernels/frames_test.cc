#include "tests/support/frames.h"

#include <thread>

#include "absl/strings/str_cat.h"
#include "hwy/targets.h"
#include "kernels/color/stems/stems.h"
#include "kernels/runtime/sections.h"
#include "tests/support/devices.h"
#include "tests/support/subtotals.h"

namespace nqueens::color::frames {
namespace {

constexpr std::array kBothCounts = {Cut::kFrames, Cut::kFramesSecond};

TEST(Frames, EveryKernelGivesBothCountsTheSameWholeSections) {
  for (int n = 0; n <= 16; n += 2) {
    const Problem first = FramesProblem(n);
    const Subtotals expected = SubtotalsOf(*CpuKernel("stems"), first, WholeOf(first));
    EXPECT_EQ(SumOf(expected), Known(n) * 12);
    ASSERT_OK(CheckSections(first, expected));
    ExpectEveryKernelToGive(expected, WithCut(first, Cut::kFramesSecond));
  }
}

TEST(Frames, AgreeWithClustersByColor) {
  for (int n = 4; n <= 16; n += 2) {
    const auto by_color = [](const Problem& problem) {
      return ValueOf(SolutionsByWhiteQueens(
          problem, SubtotalsOf(*CpuKernel("stems"), problem, WholeOf(problem))));
    };
    EXPECT_EQ(by_color(FramesProblem(n)), by_color(ClustersProblem(n))) << n;
  }
}

class FramesOfLargeBoards : public testing::TestWithParam<int> {};

// From 28 on, the widest frames and relay.
TEST_P(FramesOfLargeBoards, StemsAgreesWithTallyOnEveryVectorTarget) {
  const int n = GetParam();
  std::mt19937 random(n);
  int nonzero = 0;
  for (const int size : SomeSizesOfFrames(n)) {
    const Problem problem = WithCut({n}, kBothCounts[size % 2]);
    const Spans work = RandomPieceOfFrame(problem, size, n <= 24 ? 11 : 34 - n, random);
    const Subtotals expected = SubtotalsOf(*CpuKernel("tally"), problem, work);
    nonzero += expected.empty() ? 0 : 1;
    EXPECT_EQ(SubtotalsOf(*CpuKernel("stems-recount"), problem, work), expected) << size;
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_EQ(SubtotalsOf(*stems::MakeStemsKernel({}), problem, work), expected)
          << hwy::TargetName(target) << " " << size;
      hwy::SetSupportedTargetsForTest(0);
    }
  }
  EXPECT_GE(nonzero, 2);
}

INSTANTIATE_TEST_SUITE_P(Sizes, FramesOfLargeBoards, testing::Range(20, 32, 2),
                         testing::PrintToStringParamName());

// Tiles are cut into patches, and frontiers and queues overflow.
TEST(Frames, GiveTheSameSumsInLittleMemory) {
  std::mt19937 random(1);
  for (const auto& [n, size, bits] : {std::tuple(20, 5, 17), {24, 7, 12}, {30, 9, 4}}) {
    const Problem problem = FramesProblem(n);
    const Spans work = RandomPieceOfFrame(problem, size, bits, random);
    const Subtotals expected = SubtotalsOf(*CpuKernel("stems"), problem, work);
    EXPECT_FALSE(expected.empty());
    for (const stems::Pass pass : {stems::Pass::kFirst, stems::Pass::kRecount}) {
      for (const uint64_t bytes : {1 << 20, 15'800'000})
        EXPECT_EQ(SubtotalsOf(*stems::MakeStemsKernel({bytes}, pass), problem, work), expected)
            << n;
    }
  }
}

TEST(Frames, KernelsFinishEachOthersRemaindersOneStepAtATime) {
  const std::array kernels = {CpuKernel("stems"), CpuKernel("tally"), CpuKernel("stems-recount")};
  EXPECT_GT(CountByTurns(kernels, FramesProblem(14)), 30U);
}

// A kernel that ignored the signal would run for days.
TEST(Frames, KernelsStopInTheMiddleOfTheLargestUnits) {
  std::mt19937 random(2);
  const Problem problem = FramesProblem(30);
  for (const int size : {8, 9, 10, 11}) {
    const Spans work = {
        {RandomPieceOfFrame(problem, size, 20, random)[0].begin, WholeOf(problem)[0].end}};
    StopSignal stop;
    const std::jthread stopper([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(300));
      stop.Stop();
    });
    EXPECT_EQ(ValueOf(CpuKernel("stems")->Run(problem, work, stop)).remainder.at(0).end,
              work[0].end);
  }
}

TEST(Frames, KeysKeepTheirStoredFormat) {
  const Place place = {1, 0x0203, 0x04050607};
  EXPECT_EQ(place.ToKey(), "\x01\x02\x03\x04\x05\x06\x07");
  EXPECT_EQ(Place::FromKey(place.ToKey()), place);
}

// Stored campaigns rely on these sums, which records/verify.py also finds. A change that moves work
// from one key to another leaves every whole count right, and fails only here.
TEST(Frames, KeysKeepTheirStoredMeaning) {
  std::mt19937 random(3);
  std::vector<std::string> sums;
  for (const int n : {20, 22, 24, 26, 28, 30}) {
    const Problem problem = WithCut({n}, kBothCounts[n / 2 % 2]);
    const Spans work = RandomPieceOfFrame(problem, SomeSizesOfFrames(n)[0], 4, random);
    const Subtotals subtotals = SubtotalsOf(*CpuKernel("stems"), problem, work);
    sums.push_back(
        absl::StrCat(SumOf(subtotals).ToString(), " from section ", subtotals.begin()->first));
  }
  EXPECT_EQ(sums, (std::vector<std::string>{
                      "745104 from section 2728", "400704 from section 3470",
                      "47283552 from section 3489", "664436496 from section 3730",
                      "10390766688 from section 3709", "223184722800 from section 4386"}));
}

TEST(FramePlanner, RefusesWhatDoesNotExist) {
  for (const Problem& problem : {FramesProblem(21), FramesProblem(32),
                                 Problem{.n = 20, .cut = Cut::kFrames, .outer_lines = 8},
                                 Problem{.n = 20, .chunk = 1, .cut = Cut::kFramesSecond}}) {
    EXPECT_TRUE(absl::IsInvalidArgument(MakePlanner(problem).status())) << problem.n;
  }
}

TEST(FramePlanner, AcceptsOnlyPlacesOnItsLine) {
  const auto planner = ValueOf(MakePlanner(FramesProblem(28)));
  EXPECT_TRUE(planner->Accepts(planner->Whole().begin) && planner->Accepts(planner->Whole().end));
  for (const Key& key : {Key(10, '\0'), Key(7, '\xFF'), Place{7, 0x7F, (1 << 29) + 1}.ToKey()})
    EXPECT_FALSE(planner->Accepts(key));
}

// A large front ends with a whole unit, since smaller tiles would share fewer stems.
TEST(FramePlanner, CutsOffTheUnitsThatFitWhatIsAsked) {
  for (const int n : {26, 28, 30}) {
    const auto planner = ValueOf(MakePlanner(FramesProblem(n)));
    Spans rest = {planner->Whole()};
    const Weight tenth = WeighAll(*planner, rest) / 10;
    for (int i = 0; i < 9; ++i) {
      const Weight front = WeighAll(*planner, TakeFront(*planner, tenth, rest));
      const UnitPart next =
          FrameTiling::Of(FramesProblem(n))->FirstPart(rest.front()).value_or(UnitPart());
      ASSERT_NE(next.unit, nullptr);
      EXPECT_EQ(next.first, 0);
      EXPECT_LE(front, tenth) << n;
      EXPECT_GT(front + next.unit->Measure(next.unit->numbers()).cost, tenth) << n;
    }
    for (int i = 0; i < 5; ++i)
      EXPECT_LE(WeighAll(*planner, TakeFront(*planner, 1, rest)), 61) << n;
  }
}

TEST(FramePlanner, ANarrowedSectionHoldsAllOfItsSubtotal) {
  for (const Cut cut : kBothCounts) {
    const Problem problem = WithCut({14}, cut);
    const auto planner = ValueOf(MakePlanner(problem));
    const auto stems = CpuKernel("stems");
    for (const auto& [section, count] : SubtotalsOf(*stems, problem, WholeOf(problem)))
      EXPECT_EQ(SubtotalsOf(*stems, problem, planner->Narrow(WholeOf(problem), section))[section],
                count);
  }
}

TEST(FramePlanner, NoSectionIsOverATwentiethOfTheWork) {
  const std::array planners = {ValueOf(MakePlanner(FramesProblem(24))),
                               ValueOf(MakePlanner(WithCut({24}, Cut::kFramesSecond)))};
  double most = 0;
  for (Section section = 6 * kTopBins * kBottomBins; SizeOfSection(section) <= 8; ++section) {
    Weight narrow = 0;
    Weight whole = 0;
    for (const auto& planner : planners) {
      narrow += WeighAll(*planner, planner->Narrow({planner->Whole()}, section));
      whole += planner->Weigh(planner->Whole());
    }
    most = std::max(most, narrow / whole);
  }
  EXPECT_GT(most, 0);
  EXPECT_LE(most, 0.05);
}

}  // namespace
}  // namespace nqueens::color::frames
