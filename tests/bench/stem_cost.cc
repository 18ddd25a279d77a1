// Runs the stems kernel on tasks that are spread evenly through a campaign's work, and prints the
// leaves that it counted, and its CPU nanoseconds for each leaf of the campaign:
//
//   stem_cost N TABLES SECONDS_EACH
#include <ctime>
#include <iostream>
#include <numeric>

#include "kernels/base/pages.h"
#include "kernels/color/clusters/stems/tile_sum.h"
#include "kernels/color/clusters/stems/tuning.h"
#include "tests/bench/table_sample.h"

namespace nqueens::color::stems {
namespace {

class LeafMeter final : public ColorCounter {
 public:
  absl::Status Count(const ColorTask& task, const StopSignal& stop, Deliver deliver) override {
    const size_t sets = task.wanted->size();
    return counter_->Count(task, stop, [&](int member, const Entry* entries) {
      leaves = std::accumulate(entries, entries + sets, leaves);
      deliver(member, entries);
    });
  }

  uint64_t leaves = 0;

 private:
  std::unique_ptr<ColorCounter> counter_ =
      MakeColorCounter(FrontierBytes(KernelOptions().memory_bytes));
};

void Measure(const Problem& problem, int tables, Weight each) {
  const Clustering clustering(problem);
  const Pages<Entry> entries(size_t{1} << 30);
  LeafMeter meter;
  std::mt19937 random;
  StopSignal at_once;
  at_once.Stop();
  BinSums sums;
  double leaves = 0;
  double seconds = 0;
  for (const SampledTable& table : SampleTables(problem, tables)) {
    const Unit& unit = table.unit;
    TileSum tile(ClusterWeights(clustering, unit.cluster), unit, clustering.WholeTile(unit.cluster),
                 {meter, entries.data()});
    const size_t tasks =
        table.index == 0 ? tile.kept_tasks() : tile.streamed_tasks() / unit.even_halves.size();
    const auto run = [&](const StopSignal& stop) {
      const size_t task = random() % tasks;
      (table.index == 0 ? tile.Keep(task, stop)
                        : tile.MultiplyIn((table.index - 1) * tasks + task, stop, sums))
          .IgnoreError();
    };
    run(at_once);  // Finds the plan.
    const int runs = 1 + static_cast<int>(each * static_cast<double>(tasks) / table.weight);
    const uint64_t before = meter.leaves;
    const std::clock_t start = std::clock();
    for (int i = 0; i < runs; ++i) run(StopSignal());
    const double scale = table.copies * static_cast<double>(tasks) / runs;
    seconds += scale * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    leaves += scale * static_cast<double>(meter.leaves - before);
  }
  std::cout << meter.leaves << ' ' << 1e9 * seconds / leaves << '\n';
}

}  // namespace
}  // namespace nqueens::color::stems

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: stem_cost N TABLES SECONDS_EACH\n";
    return 2;
  }
  nqueens::color::stems::Measure(WithCut({std::atoi(argv[1])}, nqueens::Cut::kClusters),
                                 std::atoi(argv[2]), std::atof(argv[3]));
}
