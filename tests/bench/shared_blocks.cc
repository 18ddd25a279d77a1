// Counts blocks that are spread evenly through a campaign, as a worker's threads would:
//
//   shared_blocks N BLOCKS THREADS
#include <iostream>

#include "kernels/runtime/devices.h"
#include "kernels/runtime/local_run.h"
#include "tests/bench/blocks.h"

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: shared_blocks N BLOCKS THREADS\n";
    return 2;
  }
  const int n = std::atoi(argv[1]);
  const nqueens::Problem problem = WithCut({n}, nqueens::FastestCut(n));
  const nqueens::Device cpu = nqueens::CpuDevice(std::atoi(argv[3]), {});
  nqueens::Spans work;
  for (const nqueens::Spans& block : SpreadBlocks(problem, std::atoi(argv[2]), 1)) {
    work = Union(work, block);
  }
  std::cout
      << nqueens::RunLocally({{problem, MakePlanner(problem).value(), work}}, {&cpu, 1}).value()[0]
      << '\n';
}
