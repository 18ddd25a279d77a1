#pragma once

#include <string>
#include <vector>
#include "kernels/runtime/devices.h"

namespace nqueens {

struct NamedKernel {
  std::string name;
  std::unique_ptr<Kernel> kernel;
};

// Every kernel of a method, on the CPU and on emulated GPUs with and without the reduce
// instruction.
inline std::vector<NamedKernel> AllKernels(Method method, const KernelOptions& options = {}) {
  std::vector<NamedKernel> kernels;
  for (const Device& device :
       {CpuDevice(1, options), EmulatedGpuDevice(0, options), EmulatedGpuDevice(1, options)}) {
    for (const KernelEntry& entry : device.kernels) {
      if (entry.method == method)
        kernels.push_back({entry.name + " on " + device.name, entry.make()});
    }
  }
  return kernels;
}

inline std::unique_ptr<Kernel> CpuKernel(const std::string& name) {
  return CpuDevice(1, {}).Find(name)->make();
}

}  // namespace nqueens
