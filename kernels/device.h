#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/kernel.h"

namespace nqueens {

struct KernelEntry {
  std::string name;
  Method method;
  std::function<std::unique_ptr<Kernel>()> make;
};

// Something that counts: the CPU, or one GPU.
struct Device {
  std::string name;
  // How many kernel instances it runs at once.
  int slots = 1;
  // Within a method, the preferred kernel comes first.
  std::vector<KernelEntry> kernels;

  // Null if there is none.
  const KernelEntry* Find(std::string_view kernel) const;
  const KernelEntry* Preferred(Method method) const;

  // Makes the named kernel the preferred one of its method; false if there is none.
  bool Prefer(std::string_view kernel);
};

Device CpuDevice(int threads, const KernelOptions& options);

// The instruction set that the vector kernels use on this machine, such as "AVX2".
std::string_view VectorTargetName();

}  // namespace nqueens
