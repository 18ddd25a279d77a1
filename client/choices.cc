#include "client/choices.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "kernels/methods.h"
#include "kernels/status_macros.h"
#include "worker/host.h"

namespace nqueens {
namespace {

absl::StatusOr<Method> MethodOfKernel(const std::string& kernel) {
  const Device cpu = CpuDevice(1, {});
  if (const KernelEntry* entry = cpu.Find(kernel)) return entry->method;
  const auto append_name = [](std::string* out, const KernelEntry& entry) { *out += entry.name; };
  return absl::InvalidArgumentError(absl::StrCat("there is no kernel '", kernel, "'; choose from ",
                                                 absl::StrJoin(cpu.kernels, ", ", append_name)));
}

absl::StatusOr<KernelOptions> ShareMemory(const HowOptions& how, int threads) {
  constexpr uint64_t kLeastPerThread = uint64_t{16} << 20;
  const uint64_t allowed = AllowedMemoryBytes() / 4 * 3 / threads;
  if (!how.memory_bytes) return KernelOptions{std::min(allowed, KernelOptions().memory_bytes)};
  if (*how.memory_bytes / threads < kLeastPerThread) {
    return absl::InvalidArgumentError(absl::StrCat("--memory must allow 16M a thread, so ",
                                                   16 * threads, "M here; or use fewer --threads"));
  }
  return KernelOptions{std::min(allowed, *how.memory_bytes / threads)};
}

}  // namespace

absl::StatusOr<Problem> ChooseProblem(const WhatOptions& what, const std::string& kernel) {
  Problem problem{what.n, Method::kColor, what.chunk, what.row_set};
  if (what.method == NameOf(Method::kSearch)) {
    problem.method = Method::kSearch;
  } else if (!what.method.empty() && what.method != NameOf(Method::kColor)) {
    return absl::InvalidArgumentError(
        absl::StrCat("there is no method '", what.method, "'; choose color or search"));
  }
  if (!kernel.empty()) {
    ASSIGN_OR_RETURN(problem.method, MethodOfKernel(kernel));
    if (!what.method.empty() && what.method != NameOf(problem.method)) {
      return absl::InvalidArgumentError(absl::StrCat("the kernel ", kernel,
                                                     " is not of the method ", what.method,
                                                     "; drop one of the two flags"));
    }
  }
  RETURN_IF_ERROR(MakePlanner(problem).status());
  return problem;
}

absl::StatusOr<std::vector<Device>> ChooseDevices(const HowOptions& how) {
  if (!how.kernel.empty()) RETURN_IF_ERROR(MethodOfKernel(how.kernel).status());
  std::vector<Device> devices;
  if (const int threads = how.threads.value_or(AllowedCpus()); threads > 0) {
    ASSIGN_OR_RETURN(const KernelOptions options, ShareMemory(how, threads));
    devices.push_back(CpuDevice(threads, options));
  }
  if (devices.empty())
    return absl::InvalidArgumentError("--threads 0 leaves nothing to count with");
  for (Device& device : devices) device.Prefer(how.kernel);
  return devices;
}

}  // namespace nqueens
