// Holds each color kernel to the plain versions, table by table.
#include "kernels/color/reference.h"

#include "hwy/targets.h"
#include "kernels/color/families/join/class_join.h"
#include "kernels/color/families/tally/tally.h"
#include "kernels/color/stems/gpu/filler.h"
#include "kernels/color/stems/plain_stems.h"
#include "kernels/runtime/gpu_programs.h"
#include "kernels/simt/emulator/emulator.h"
#include "tests/support/color.h"
#include "tests/support/devices.h"
#include "tests/support/frames.h"
#include "tests/support/tiles.h"

namespace nqueens::color {
namespace {

class ReferenceEntries {
 public:
  uint64_t At(const Spot& spot) {
    const auto [table, is_new] = tables_.try_emplace({spot.n, spot.color, RowsOf(spot.rows)});
    if (is_new) table->second = CountTablePlainly(spot.n, spot.color, RowsOf(spot.rows));
    const uint64_t entry = table->second[RowsOf(spot.columns)];
    nonzero += entry != 0 ? 1 : 0;
    return entry;
  }

  int nonzero = 0;

 private:
  std::map<std::tuple<int, Color, RowSet>, ReferenceTable> tables_;
};

void OnEveryTarget(const std::function<void()>& test) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    test();
    hwy::SetSupportedTargetsForTest(0);
  }
}

// Its open halves vary in `outer` rows at each edge. With `some`, a third of the columns are
// wanted, and one set is wanted twice.
TaskOfFamily RandomTask(int n, int queens, int outer, bool some, std::mt19937& random) {
  const int parity = static_cast<int>(random() % 2);
  const int width = HalfWidth(n, 1 - parity);
  const int central = std::clamp(queens - outer, 0, width - 2 * outer);
  std::vector<uint16_t> sets;
  for (const uint16_t set : SubsetsOfSize(n / 2, queens)) {
    if (!some || (set & 0b110) == 0b110) sets.insert(sets.begin(), set);
  }
  if (some) sets.push_back(sets[sets.size() / 2]);
  return {n,
          parity,
          RandomHalf(HalfWidth(n, parity), queens, random),
          RandomHalf(HalfWidth(n, 0), queens, random),
          {RandomHalf(width - 2 * outer, central, random) << outer,
           LowBits(outer) | LowBits(outer) << (width - outer), queens},
          sets};
}

TEST(Reference, GivesTheKnownCounts) {
  for (int n = 0; n <= 12; ++n) EXPECT_EQ(CountBoardPlainly(n), Known(n)) << n;
}

TEST(Reference, HasTheTablesOfPlainStems) {
  std::mt19937 random(1);
  ReferenceEntries reference;
  for (int n = 12; n <= 16; ++n) {
    for (int queens = 2; queens <= 4; ++queens) {
      const TaskOfFamily task = RandomTask(n, queens, 2, false, random);
      const std::vector<uint64_t> entries = task.EntriesBy(*stems::MakePlainStemCounter());
      for (size_t at = 0; at < entries.size(); ++at)
        ASSERT_EQ(entries[at], reference.At(task.SpotAt(at)));
    }
  }
  EXPECT_GT(reference.nonzero, 1000);
}

TEST(PlainStems, HasTheTablesOfStemsOnEveryVectorTarget) {
  std::mt19937 random(2);
  for (const auto& [n, queens, outer] : {std::tuple(12, 2, 2),
                                         {14, 4, 3},
                                         {17, 6, 3},
                                         {20, 5, 4},
                                         {23, 6, 2},
                                         {26, 5, 5},
                                         {28, 6, 2},
                                         {31, 4, 4},
                                         {32, 5, 2}}) {
    for (const bool some : {false, true}) {
      TaskOfFamily task = RandomTask(n, queens, outer, some, random);
      const std::vector<uint64_t> expected = task.EntriesBy(*stems::MakePlainStemCounter());
      OnEveryTarget([&] {
        for (const int least_relayed : {0, INT_MAX}) {
          EXPECT_EQ(task.EntriesBy(*stems::MakeColorCounter(1 << 20, nullptr, least_relayed)),
                    expected)
              << task.n << " " << least_relayed;
        }
      });
      task.is_listed = true;
      EXPECT_EQ(task.EntriesBy(*stems::MakeColorCounter(1 << 20)), expected) << n;
    }
  }
}

TEST(Reference, HasTheTablesOfJoinAndTallyOnEveryVectorTarget) {
  std::mt19937 random(3);
  ReferenceEntries reference;
  const StopSignal never;
  for (int n = 10; n <= 17; ++n) {
    const Term term(n, RandomRowSet(n, n / 4, random));
    const std::vector<HalfSet> even_sets = term.EvenSets();
    const std::vector<HalfSet> odd_sets = term.OddSets(0, kHalfSetEnd);
    const Strip strip = {term, even_sets, odd_sets};
    for (const Color color : kColors) {
      for (const Filling filling : {Filling::kDense, Filling::kSparse, Filling::kTally}) {
        OnEveryTarget([&] {
          Table table;
          table.Reset(strip, 0);
          PlacementCache cache;
          if (filling == Filling::kTally) {
            TallyTable(strip, color, never, table);
          } else {
            ClassJoin(1 << 20).Fill(ClassPair(strip, color, cache, never, table), filling);
          }
          for (size_t at = 0; at < strip.entries(); ++at) {
            const size_t even = at / odd_sets.size();
            const size_t odd = at % odd_sets.size();
            ASSERT_EQ(table.Row(even)[odd], reference.At(strip.SpotAt(color, even, odd))) << n;
          }
        });
      }
    }
  }
  EXPECT_GT(reference.nonzero, 10'000);
}

TEST(Reference, HasTheTablesOfStemsOnAnEmulatedGpu) {
  std::mt19937 random(4);
  ReferenceEntries reference;
  for (const Problem& problem :
       {ClustersProblem(13), ClustersProblem(14), ClustersProblem(16), FramesProblem(14)}) {
    const int n = problem.n;
    const FirstTile tile(problem, problem.cut == Cut::kFrames
                                      ? RandomPieceOfFrame(problem, 4, 10, random)
                                      : RandomPieceOfUnit(problem, n / 4, 8, random));
    stems::gpu::StepLayout layout;
    layout.Add(tile.Make());
    simt::EmulatedGpu gpu(emulated::AllPrograms(), n);
    simt::GpuArray<uint32_t> entries(gpu);
    simt::GpuArray<simt::Total> totals(gpu);
    ASSERT_OK(entries.AssignZeros(layout.entries));
    ASSERT_OK(totals.AssignZeros(stems::gpu::kTotals));
    ASSERT_OK(stems::gpu::Filler(gpu, 1 << 20, 1, nullptr)
                  .Fill(layout, entries.global(), totals.global(), {}));
    const std::vector<uint32_t> found = ValueOf(entries.Fetch());
    for (size_t job = 0; job < layout.jobs.size(); ++job) {
      const stems::gpu::ColorLayout& shape = *layout.jobs[job].layout;
      for (const HalfSet columns : layout.WantedBy(job)) {
        for (size_t at = 0; at < size_t{shape.tasks()} * shape.halves(); ++at) {
          const auto [spot, place] =
              layout.SpotAt(job, at % shape.tasks(), at / shape.tasks(), columns);
          ASSERT_EQ(found[place], reference.At(spot)) << n;
        }
      }
    }
  }
  EXPECT_GT(reference.nonzero, 1000);
}

TEST(Reference, HasTheProductsOfEveryColorKernel) {
  std::mt19937 random(5);
  for (const int n : {11, 12}) {
    const RowSet rows = RandomRowSet(n, n / 4, random);
    for (const auto& [name, kernel] : AllKernels(Method::kColor))
      EXPECT_EQ(CountWhole(*kernel, {.n = n, .white_rows = rows}), CountRowSetPlainly(n, rows))
          << name;
  }
}

}  // namespace
}  // namespace nqueens::color
