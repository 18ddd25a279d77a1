// Flips one bit in each of many runs of sampled units, and counts which check sees it.
#include "tests/support/bit_flips.h"

#include <iostream>

#include "tests/bench/table_sample.h"

namespace nqueens::color {
namespace {

void Measure(const Problem& problem, int units, int flips) {
  const auto recounter = stems::MakeStemsKernel({}, stems::Pass::kRecount);
  const uint32_t numbers = 1U << Clustering(problem).outer_rows();
  std::cout << "site\tflips\tharmless\tin batch\tby recount\tby symmetry\n";
  for (const auto& [name, site] : {std::pair("frontier", FaultSite::kFrontier),
                                   {"table", FaultSite::kTable},
                                   {"sum", FaultSite::kSum}}) {
    BitFlipper flipper(site);
    int harmless = 0, in_batch = 0, by_recount = 0, by_symmetry = 0;
    for (const SampledTable& table : SampleTables(problem, units)) {
      const Unit& unit = table.unit;
      const Spans work = {{Place{unit.cluster, unit.leader}.ToKey(),
                           Place{unit.cluster, unit.leader, numbers}.ToKey()}};
      const Count truth = flipper.Run(problem, work, false).value().count;
      const Count recount = recounter->Run(problem, work, {}).value().count;
      for (int i = 0; i < flips; ++i) {
        const absl::StatusOr<Outcome> outcome = flipper.Run(problem, work, true);
        if (!outcome.ok() || outcome->count == truth) {
          ++(outcome.ok() ? harmless : in_batch);
          continue;
        }
        by_recount += outcome->count != recount ? 1 : 0;
        by_symmetry += (outcome->count + truth * 7).DividedBy(8) ? 0 : 1;
      }
    }
    std::cout << name << '\t' << units * flips << '\t' << harmless << '\t' << in_batch << '\t'
              << by_recount << '\t' << by_symmetry << '\n';
  }
}

}  // namespace
}  // namespace nqueens::color

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: bit_flips N UNITS FLIPS_EACH\n";
    return 2;
  }
  nqueens::color::Measure(WithCut({std::atoi(argv[1])}, nqueens::Cut::kClusters),
                          std::atoi(argv[2]), std::atoi(argv[3]));
}
