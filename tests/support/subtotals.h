#pragma once

#include "tests/support/counting.h"
#include "tests/support/devices.h"

namespace nqueens {

inline Subtotals SubtotalsOf(Kernel& kernel, const Problem& problem, const Spans& work) {
  return ValueOf(kernel.Run(problem, work, {})).subtotals;
}

// The emulator and `tally` get only the boards that they count quickly.
inline void ExpectEveryKernelToGive(const Subtotals& expected, const Problem& problem) {
  std::vector<Device> devices = {CpuDevice(1, {})};
  if (problem.n <= 12) devices.push_back(EmulatedGpuDevice(problem.n, {}));
  for (const Device& device : devices) {
    for (const KernelEntry& entry : device.kernels) {
      if (!entry.Takes(problem) || (entry.name == "tally" && problem.n > 15)) continue;
      EXPECT_EQ(SubtotalsOf(*entry.make(), problem, WholeOf(problem)), expected)
          << problem.n << entry.name << device.name;
    }
  }
}

}  // namespace nqueens
