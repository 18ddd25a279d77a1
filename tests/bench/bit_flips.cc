// Flips one bit in each of many runs of sampled units, and counts how many the batch catches.
#include "tests/support/bit_flips.h"

#include <iostream>

#include "tests/bench/table_sample.h"

namespace nqueens::color {
namespace {

void Measure(const Problem& problem, int units, int flips, Device::Kind kind) {
  std::cout << "site\tharmless\tcaught\tmissed\n";
  for (const auto& [name, site] : kFaultSites) {
    BitFlipper flipper(site, kind);
    FlipCounts counts;
    for (const SampledTable& table : SampleTables(problem, units)) {
      const Unit& unit = *table.unit;
      flipper.Try(problem, {{unit.KeyAt(0), unit.KeyAt(unit.numbers().end())}}, flips, counts);
    }
    std::cout << name << '\t' << counts.harmless << '\t' << counts.caught << '\t' << counts.missed
              << std::endl;
  }
}

}  // namespace
}  // namespace nqueens::color

int main(int argc, char** argv) {
  using Kind = nqueens::Device::Kind;
  if (argc != 4 && !(argc == 5 && std::string_view(argv[4]) == "emulated-gpu")) {
    std::cerr << "usage: bit_flips N UNITS FLIPS_EACH [emulated-gpu]\n";
    return 2;
  }
  nqueens::color::Measure(WithCut({std::atoi(argv[1])}, nqueens::Cut::kClusters),
                          std::atoi(argv[2]), std::atoi(argv[3]),
                          argc == 4 ? Kind::kCpu : Kind::kEmulatedGpu);
}
