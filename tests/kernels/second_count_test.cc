// The checks of the clusters cut: spot checks, recounts, and the transposed cut.
#include "kernels/color/stems/stems.h"
#include "kernels/color/stems/tile_sum.h"
#include "kernels/runtime/devices.h"
#include "tests/support/clusters.h"
#include "tests/support/devices.h"
#include "tests/support/subtotals.h"
#include "tests/support/tiles.h"

namespace nqueens::color::stems {
namespace {

TEST(SecondCount, EveryKernelGivesBothCutsTheSameSubtotals) {
  for (int n = 0; n <= 17; ++n) {
    const Problem first = ClustersProblem(n);
    const Problem second = WithCut(first, Cut::kTransposed);
    const Subtotals expected = SubtotalsOf(*CpuKernel("stems"), first, WholeOf(first));
    EXPECT_EQ(SumOf(expected), Known(n));
    ExpectEveryKernelToGive(expected, second);
  }
}

TEST(SecondCount, ARecountAgreesOnPiecesOfLargeBoards) {
  std::mt19937 random(1);
  for (int n = 20; n <= 32; ++n) {
    const Problem problem = WithCut({n}, n % 3 == 0 ? Cut::kTransposed : Cut::kClusters);
    for (const int size : SomeSizes(n)) {
      if (n > 26 && size != n / 4) continue;
      const Spans work = RandomPieceOfUnit(problem, size, n <= 26 ? 12 : 4, random);
      EXPECT_EQ(SubtotalsOf(*CpuKernel("stems-recount"), problem, work),
                SubtotalsOf(*CpuKernel("stems"), problem, work))
          << n;
    }
  }
}

TEST(SecondCount, ARecountHasOtherFrontiersAndAnotherTable) {
  std::mt19937 random(2);
  for (const int n : {22, 23}) {
    const Problem problem = ClustersProblem(n);
    const Spans work = RandomPieceOfUnit(problem, n / 4, 14, random);
    std::array<std::set<std::vector<uint32_t>>, 2> seen;
    for (const Pass pass : {Pass::kFirst, Pass::kRecount}) {
      KernelOptions options;
      options.fault_hook = [&](FaultSite site, std::span<uint32_t> words) {
        if (site == FaultSite::kSum || words.size() < 100) return;
        seen[static_cast<size_t>(pass)].emplace(words.begin(), words.end());
      };
      CountSpans(*MakeStemsKernel(options, pass), problem, work);
    }
    EXPECT_GT(seen[0].size(), 10U);
    for (const auto& words : seen[0]) EXPECT_FALSE(seen[1].contains(words));
  }
}

TEST(SecondCount, ANarrowedSectionHoldsAllOfItsSubtotal) {
  for (const Cut cut : {Cut::kClusters, Cut::kTransposed}) {
    for (const int n : {12, 13, 14}) {
      const Problem problem = WithCut({n}, cut);
      const auto planner = ValueOf(MakePlanner(problem));
      const auto stems = CpuKernel("stems");
      for (const auto& [section, count] : SubtotalsOf(*stems, problem, WholeOf(problem))) {
        EXPECT_EQ(SubtotalsOf(*stems, problem, planner->Narrow(WholeOf(problem), section))[section],
                  count);
      }
    }
  }
}

TEST(SecondCount, NoSectionIsOverATwentiethOfTheWork) {
  for (const int n : {21, 22}) {
    const std::array planners = {ValueOf(MakePlanner(ClustersProblem(n))),
                                 ValueOf(MakePlanner(WithCut({n}, Cut::kTransposed)))};
    double most = 0;
    for (Section section = 0; section < (n / 2 + 1U) * kClusterBins * kClusterBins; ++section) {
      Weight narrow = 0;
      Weight whole = 0;
      for (const auto& planner : planners) {
        narrow += WeighAll(*planner, planner->Narrow({planner->Whole()}, section));
        whole += planner->Weigh(planner->Whole());
      }
      most = std::max(most, narrow / whole);
    }
    EXPECT_GT(most, 0);
    EXPECT_LE(most, 0.05) << n;
  }
}

class OffByOneCounter final : public ColorCounter {
 public:
  int lanes() const override { return counter_->lanes(); }

  absl::Status Count(const ColorTask& task, const StopSignal& stop, Deliver deliver) override {
    const std::vector<Entry> ones(kHalfSetEnd, 1);
    for (size_t member = 0; member < task.plan->members.size(); ++member)
      deliver(static_cast<int>(member), ones.data());
    return counter_->Count(task, stop, deliver);
  }

 private:
  std::unique_ptr<ColorCounter> counter_ = MakeColorCounter(1 << 20);
};

TEST(SpotChecks, CatchWrongEntriesOfEitherColorInTheirFirstTask) {
  const Problem problem = ClustersProblem(17);
  const FirstTile first(problem, {{Place{{4, 0}}.ToKey(), Place{{5, 0}}.ToKey()}});
  const Tile tile = first.Make();
  std::vector<Entry> table(1 << 22);
  OffByOneCounter counter;
  SpotChecker checker;
  TileSum sum(tile, {counter, table, Pass::kFirst, &checker});
  std::mt19937_64 random(1);
  for (const size_t side : {0, 1})
    EXPECT_TRUE(absl::IsDataLoss(sum.Run(sum.RandomTask(side, 0, random), {})));
}

}  // namespace
}  // namespace nqueens::color::stems
