#include "tests/support/bit_flips.h"

#include "tests/support/clusters.h"
#include "tests/support/devices.h"

namespace nqueens::color {
namespace {

void ExpectFlipsToBeCaught(Device::Kind kind, int n, int size, int flips) {
  std::mt19937 random(3);
  const Problem problem = ClustersProblem(n);
  Spans work;
  do {
    work = RandomPieceOfUnit(problem, size, Clustering(problem).outer_rows(), random);
  } while (CountSpans(*CpuKernel("stems"), problem, work).ToDouble() < 100);
  for (const auto& [name, site] : kFaultSites) {
    FlipCounts counts;
    BitFlipper(site, kind).Try(problem, work, flips, counts);
    EXPECT_GT(counts.caught, 0) << name;
    EXPECT_EQ(counts.missed, 0) << name;
  }
}

TEST(BitFlips, StopTheBatchOnACpu) { ExpectFlipsToBeCaught(Device::Kind::kCpu, 19, 4, 150); }

TEST(BitFlips, StopTheBatchWhereAColorIsCrowded) {
  ExpectFlipsToBeCaught(Device::Kind::kCpu, 21, 3, 300);
}

TEST(BitFlips, StopTheBatchOnAnEmulatedGpu) {
  ExpectFlipsToBeCaught(Device::Kind::kEmulatedGpu, 13, 3, 150);
}

}  // namespace
}  // namespace nqueens::color
