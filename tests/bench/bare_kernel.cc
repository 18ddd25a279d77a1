// Runs one CPU kernel on one thread, with no coordinator, and prints its count and CPU seconds:
//
//   bare_kernel KERNEL N [chunk K | row-set HEX]
//
// The kernel `reference` is the plain color sum, which takes only whole boards.
#include <ctime>
#include <iostream>
#include <string>
#include <vector>

#include "kernels/color/reference.h"
#include "kernels/runtime/devices.h"
#include "kernels/runtime/local_run.h"

int main(int argc, char** argv) {
  using nqueens::Problem;
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() == 2 && words[0] == "reference") {
    const nqueens::Count count = nqueens::color::CountBoardPlainly(std::atoi(words[1].c_str()));
    std::cout << count << ' ' << static_cast<double>(std::clock()) / CLOCKS_PER_SEC << '\n';
    return 0;
  }
  const nqueens::Device cpu = nqueens::CpuDevice(1, {});
  const nqueens::KernelEntry* const entry = words.size() >= 2 ? cpu.Find(words[0]) : nullptr;
  if (entry == nullptr) {
    std::cerr << "usage: bare_kernel KERNEL N [chunk K | row-set HEX]\n";
    return 2;
  }
  Problem problem{std::atoi(words[1].c_str()), entry->method};
  if (words.size() == 4 && words[2] == "chunk") problem.chunk = std::atoi(words[3].c_str());
  if (words.size() == 4 && words[2] == "row-set") {
    problem.row_set = std::strtoul(words[3].c_str(), nullptr, 16);
  }
  const auto count = nqueens::CountWith(cpu, *entry, WithCut(problem, entry->cuts.front()));
  if (!count.ok()) {
    std::cerr << count.status() << '\n';
    return 1;
  }
  std::cout << *count << ' ' << static_cast<double>(std::clock()) / CLOCKS_PER_SEC << '\n';
}
