// Holds each color kernel to the plain versions, table by table.
#include "kernels/color/reference.h"

#include "hwy/targets.h"
#include "kernels/color/families/join/class_join.h"
#include "kernels/color/families/tally/tally.h"
#include "kernels/color/stems/gpu/filler.h"
#include "kernels/color/stems/plain_stems.h"
#include "kernels/runtime/gpu_programs.h"
#include "kernels/simt/emulator/emulator.h"
#include "tests/support/clusters.h"
#include "tests/support/color.h"
#include "tests/support/devices.h"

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

// By member, then in the order of the wanted columns.
std::vector<stems::Entry> EntriesOf(stems::ColorCounter& counter, const stems::ColorTask& task) {
  const size_t sets = task.wanted->size();
  std::vector<stems::Entry> entries(task.open_rows.size() * sets);
  const auto add = [&](int member, const stems::Entry* line) {
    for (size_t set = 0; set < sets; ++set) entries[member * sets + set] += line[set];
  };
  EXPECT_EQ(counter.Count(task, {}, add), absl::OkStatus());
  EXPECT_EQ(counter.TakeFinding(), absl::OkStatus());
  return entries;
}

// Its open halves vary in `outer` rows at each edge. With `some`, a third of the columns are
// wanted.
struct RandomTask {
  RandomTask(int n, int queens, int outer, bool some, std::mt19937& random) {
    const int parity = static_cast<int>(random() % 2);
    const int width = HalfWidth(n, 1 - parity);
    const int central = std::clamp(queens - outer, 0, width - 2 * outer);
    std::vector<uint16_t> ranks;
    for (size_t rank = SubsetsOfSize(n / 2, queens).size(); rank-- > 0;) {
      if (!some || (SubsetsOfSize(n / 2, queens)[rank] & 0b110) == 0b110) ranks.push_back(rank);
    }
    wanted = std::make_unique<stems::WantedColumns>(n / 2, queens, ranks);
    task = {n,
            parity,
            RandomHalf(HalfWidth(n, parity), queens, random),
            RandomHalf(HalfWidth(n, 0), queens, random),
            {RandomHalf(width - 2 * outer, central, random) << outer,
             LowBits(outer) | LowBits(outer) << (width - outer), queens},
            wanted.get()};
  }

  std::unique_ptr<stems::WantedColumns> wanted;
  stems::ColorTask task;
};

TEST(Reference, GivesTheKnownCounts) {
  for (int n = 0; n <= 12; ++n) EXPECT_EQ(CountBoardPlainly(n), Known(n)) << n;
}

TEST(Reference, HasTheTablesOfPlainStems) {
  std::mt19937 random(1);
  ReferenceEntries reference;
  for (int n = 12; n <= 16; ++n) {
    for (int queens = 2; queens <= 4; ++queens) {
      const auto [wanted, task] = RandomTask(n, queens, 2, false, random);
      const std::vector<stems::Entry> entries = EntriesOf(*stems::MakePlainStemCounter(), task);
      for (size_t at = 0; at < entries.size(); ++at) {
        Halves rows = {task.closed_rows, task.open_rows.Members()[at / wanted->size()]};
        if (task.closed_parity == 1) std::swap(rows.even, rows.odd);
        ASSERT_EQ(entries[at],
                  reference.At({n,
                                kColors[task.closed_parity],
                                rows,
                                {task.closed_columns, wanted->sets()[at % wanted->size()]}}));
      }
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
      const RandomTask drawn(n, queens, outer, some, random);
      const std::vector<stems::Entry> expected =
          EntriesOf(*stems::MakePlainStemCounter(), drawn.task);
      OnEveryTarget([&, n = n] {
        EXPECT_EQ(EntriesOf(*stems::MakeColorCounter(1 << 20), drawn.task), expected) << n;
      });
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
  for (const int n : {13, 14, 16}) {
    const Problem problem = ClustersProblem(n);
    const Clustering clustering(problem);
    const Span span = RandomPieceOfUnit(problem, n / 4, 8, random)[0];
    const UnitPart part =
        FirstPart(clustering, Place::FromKey(span.begin), Place::FromKey(span.end))
            .value_or(UnitPart());
    stems::gpu::StepLayout layout(n);
    layout.Add(ClusterWeights(clustering, part.unit.cluster), part.unit,
               clustering.TileAt(part.unit.cluster, part.first, 8));
    simt::EmulatedGpu gpu(emulated::AllPrograms(), n);
    simt::GpuArray<uint32_t> entries(gpu);
    simt::GpuArray<simt::Total> totals(gpu);
    ASSERT_OK(entries.AssignZeros(layout.entries));
    ASSERT_OK(totals.AssignZeros(stems::gpu::kTotals));
    ASSERT_OK(stems::gpu::Filler(gpu, 1 << 20, 1, nullptr)
                  .Fill(n, layout, entries.global(), totals.global(), {}));
    const std::vector<uint32_t> found = ValueOf(entries.Fetch());
    for (const stems::gpu::Job& job : layout.jobs) {
      const stems::gpu::ColorLayout& shape = *job.layout;
      for (size_t at = 0; at < size_t{shape.tasks} * shape.halves * shape.sets; ++at) {
        const auto [spot, place] =
            layout.SpotAt(job, at % shape.tasks, at / shape.tasks % shape.halves,
                          at / shape.tasks / shape.halves);
        ASSERT_EQ(found[place], reference.At(spot)) << n;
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
