// Runs a CUDA kernel in the emulator, and prints how often warps and lanes entered each marked
// block:
//
//   gpu_trips tally|join N [ROW_SET | sample]
//   gpu_trips doublesweep-light|doublesweep N [no-refill]
#include <iostream>

#include "kernels/device.h"
#include "kernels/programs.h"
#include "kernels/search/gpu/gpu_search.h"
#include "kernels/simt/emulator.h"

#include "tests/bench/blocks.h"
#include "tests/bench/leaf_counter.h"

int main(int argc, char** argv) {
  namespace search = nqueens::search::gpu;
  const auto gpu =
      std::make_shared<nqueens::simt::EmulatedGpu>(nqueens::emulated::AllPrograms(), 0);
  // The emulator is slow, so a launch needs this long for a real GPU's share of work.
  const nqueens::KernelOptions options = {.step_seconds = 1000};
  const nqueens::Device device = nqueens::GpuDevice(gpu, options);
  const nqueens::KernelEntry* const entry = argc > 2 ? device.Find(argv[1]) : nullptr;
  if (entry == nullptr) {
    std::cerr << "usage: gpu_trips KERNEL N [ROW_SET | sample | no-refill]\n";
    return 2;
  }
  nqueens::Problem problem = {std::atoi(argv[2]), entry->method};
  auto kernel = entry->make();
  std::vector<nqueens::Spans> blocks;
  if (argc > 3 && std::string(argv[3]) == "sample") {
    blocks = nqueens::SpreadBlocks(problem, 16, 0.01);
  } else if (argc > 3 && entry->method == nqueens::Method::kColor) {
    problem.row_set = std::strtoul(argv[3], nullptr, 16);
  } else if (argc > 3) {
    kernel = search::MakeGpuSearchKernel(gpu, argv[1], options, search::Refill::kOff);
  }
  if (blocks.empty()) blocks = {{nqueens::MakePlanner(problem).value()->Whole()}};
  nqueens::Count leaves;
  for (nqueens::Spans& work : blocks) {
    if (entry->method == nqueens::Method::kColor) {
      leaves += nqueens::color::LeafCounter().Run(problem, work, {}).value().count;
    }
    while (!work.empty()) work = kernel->Run(problem, work, {}).value().remainder;
  }
  std::cout << "leaves of all terms\t0\t" << leaves << '\n';
  for (const auto& [name, trips] : gpu->trips()) {
    std::cout << name << '\t' << trips.warps << '\t' << trips.lanes << '\n';
  }
}
