// Runs the stems kernel on tasks that are spread evenly through a campaign's work, and prints the
// leaves that it counted, its CPU nanoseconds for each leaf of the campaign, and the seconds of all
// of it. Every run takes the same tasks:
//
//   stem_cost N TABLES SECONDS_EACH [CUT]
#include <iostream>
#include <numeric>

#include "tests/bench/table_sample.h"

namespace nqueens::color::stems {
namespace {

class LeafMeter final : public ColorCounter {
 public:
  int lanes() const override { return counter_->lanes(); }

  absl::Status Count(const ColorTask& task, const StopSignal& stop, Deliver deliver) override {
    const size_t sets = task.wanted->size();
    return counter_->Count(task, stop, [&](int member, const Entry* entries) {
      leaves = std::accumulate(entries, entries + sets, leaves);
      deliver(member, entries);
    });
  }

  uint64_t leaves = 0;

 private:
  std::unique_ptr<ColorCounter> counter_ = MakeColorCounter(FrontierBytes(kDefaultKernelMemory));
};

void Measure(const Problem& problem, int tables, Weight each) {
  LeafMeter meter;
  TableTimer timer(meter);
  double leaves = 0;
  double seconds = 0;
  for (const SampledTable& table : SampleTables(problem, tables)) {
    const uint64_t before = meter.leaves;
    const TableTimer::Timing timing = timer.Time(table, each);
    seconds += table.copies * timing.scale * timing.seconds;
    leaves += table.copies * timing.scale * static_cast<double>(meter.leaves - before);
  }
  std::cout << meter.leaves << ' ' << 1e9 * seconds / leaves << ' ' << seconds << '\n';
}

}  // namespace
}  // namespace nqueens::color::stems

int main(int argc, char** argv) {
  const std::optional<nqueens::Cut> cut =
      argc == 5 ? nqueens::color::CutNamed(argv[4]) : std::nullopt;
  if (argc != (cut ? 5 : 4)) {
    std::cerr << "usage: stem_cost N TABLES SECONDS_EACH [CUT]\n";
    return 2;
  }
  const int n = std::atoi(argv[1]);
  nqueens::color::stems::Measure(WithCut({n}, cut.value_or(nqueens::FastestCutWithUnits(n))),
                                 std::atoi(argv[2]), std::atof(argv[3]));
}
