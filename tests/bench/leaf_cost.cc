// Prints the join's CPU nanoseconds for each leaf of non-zero weight, over blocks of row sets that
// are spread evenly through a campaign's work:
//
//   leaf_cost N BLOCKS SECONDS_EACH
#include <ctime>
#include <iostream>

#include "kernels/color/join/join.h"
#include "tests/bench/blocks.h"
#include "tests/bench/leaf_counter.h"

namespace nqueens::color {
namespace {

double NanosecondsPerLeaf(const Problem& problem, int blocks, Weight size) {
  const auto join = MakeJoinKernel({});
  LeafCounter counter;
  double leaves = 0;
  std::clock_t ticks = 0;
  for (const Spans& work : SpreadBlocks(problem, blocks, size)) {
    const std::clock_t start = std::clock();
    join->Run(problem, work, {}).IgnoreError();
    ticks += std::clock() - start;
    leaves += counter.Run(problem, work, {}).value().count.ToDouble();
  }
  return 1e9 * static_cast<double>(ticks) / CLOCKS_PER_SEC / leaves;
}

}  // namespace
}  // namespace nqueens::color

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: leaf_cost N BLOCKS SECONDS_EACH\n";
    return 2;
  }
  std::cout << nqueens::color::NanosecondsPerLeaf({std::atoi(argv[1])}, std::atoi(argv[2]),
                                                  std::atof(argv[3]))
            << '\n';
}
