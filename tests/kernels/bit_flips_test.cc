#include "tests/support/bit_flips.h"

#include "tests/support/devices.h"
#include "tests/support/frames.h"

namespace nqueens::color {
namespace {

void ExpectFlipsToBeCaught(Device::Kind kind, const Problem& problem, int size, int flips) {
  std::mt19937 random(3);
  Spans work;
  do {
    work = problem.cut == Cut::kFrames
               ? RandomPieceOfFrame(problem, size, 3, random)
               : RandomPieceOfUnit(problem, size, Clustering(problem).outer_rows(), random);
  } while (CountSpans(*CpuKernel("stems"), problem, work).ToDouble() < 100);
  for (const auto& [name, site] : kFaultSites) {
    FlipCounts counts;
    BitFlipper(site, kind).Try(problem, work, flips, counts);
    EXPECT_GT(counts.caught, 0) << name;
    EXPECT_EQ(counts.missed, 0) << name;
  }
}

TEST(BitFlips, StopTheBatchOnACpu) {
  ExpectFlipsToBeCaught(Device::Kind::kCpu, ClustersProblem(19), 4, 150);
}

TEST(BitFlips, StopTheBatchWhereAColorIsCrowded) {
  ExpectFlipsToBeCaught(Device::Kind::kCpu, ClustersProblem(21), 3, 300);
}

TEST(BitFlips, StopTheBatchWhereAColorIsRelayed) {
  ExpectFlipsToBeCaught(Device::Kind::kCpu, FramesProblem(28), 9, 30);
}

TEST(BitFlips, StopTheBatchOnAnEmulatedGpu) {
  ExpectFlipsToBeCaught(Device::Kind::kEmulatedGpu, FramesProblem(22), 6, 40);
}

}  // namespace
}  // namespace nqueens::color
