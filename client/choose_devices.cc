#include <algorithm>
#include <numeric>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/choices.h"
#include "client/numbers.h"
#include "kernels/simt/cuda_gpu.h"
#include "spdlog/spdlog.h"
#include "worker/host.h"

namespace nqueens {
namespace {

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

absl::StatusOr<std::set<int>> ChooseGpus(const std::string& list) {
  std::set<int> chosen;
  if (list == "none") return chosen;
  const bool wants_all = list.empty() || list == "all";
  for (const std::string& text : std::vector<std::string>(absl::StrSplit(list, ','))) {
    if (wants_all) break;
    const absl::StatusOr<int64_t> index = ParseInteger(text, 0, 1023);
    if (!index.ok()) {
      return absl::InvalidArgumentError("--gpus must be all, none, or numbers such as 0,1");
    }
    chosen.insert(static_cast<int>(*index));
  }
  const absl::StatusOr<int> count = simt::CountCudaGpus();
  if (!count.ok()) {
    const std::string cause = absl::StrCat("cannot use a GPU: ", count.status().message());
    if (!wants_all) return absl::InvalidArgumentError(cause);
    // Having no GPU is ordinary; having one that does not work is worth a line.
    if (!absl::IsFailedPrecondition(count.status())) spdlog::warn("{}", cause);
    return chosen;
  }
  for (int index = 0; wants_all && index < *count; ++index) chosen.insert(index);
  if (*chosen.rbegin() < *count) return chosen;
  return absl::InvalidArgumentError(
      absl::StrCat("there is no GPU ", *chosen.rbegin(), "; they run from 0 to ", *count - 1));
}

}  // namespace

absl::StatusOr<KernelEntry> KernelNamed(const std::string& kernel) {
  std::vector<std::string> names;
  for (const KernelEntry& entry : CpuDevice(1, {}).kernels) {
    if (entry.method == Method::kHalfTurn || entry.method == Method::kQuarterTurn) continue;
    if (entry.name == kernel) return entry;
    names.push_back(entry.name);
  }
  return absl::InvalidArgumentError(
      absl::StrCat("there is no kernel '", kernel, "'; choose from ", absl::StrJoin(names, ", ")));
}

absl::StatusOr<std::vector<Device>> ChooseDevices(const HowOptions& how) {
  if (!how.kernel.empty()) RETURN_IF_ERROR(KernelNamed(how.kernel).status());
  std::vector<Device> devices;
  if (const int threads = how.threads.value_or(AllowedCpus()); threads > 0) {
    ASSIGN_OR_RETURN(const KernelOptions options, ShareMemory(how, threads));
    devices.push_back(CpuDevice(threads, options));
  }
  ASSIGN_OR_RETURN(const std::set<int> gpus, ChooseGpus(how.gpus));
  for (const int index : gpus) {
    ASSIGN_OR_RETURN(devices.emplace_back(), OpenGpuDevice(index, {}));
  }
  for (int seed = 0; seed < how.emulated_gpus; ++seed)
    devices.push_back(EmulatedGpuDevice(seed, {}));
  if (devices.empty()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--threads 0 leaves nothing to count with: ",
        how.gpus == "none" ? "GPUs are turned off too" : simt::CountCudaGpus().status().message()));
  }
  for (Device& device : devices) device.Choose(how.kernel);
  const auto has_kernel = [&](const Device& device) { return device.Find(how.kernel) != nullptr; };
  if (how.kernel.empty() || std::ranges::any_of(devices, has_kernel)) return devices;
  return absl::InvalidArgumentError(
      absl::StrCat("the kernel ", how.kernel, " runs only on a CPU; drop --threads 0"));
}

absl::StatusOr<std::vector<Device>> DevicesFor(const Problem& problem, const std::string& kernel,
                                               std::vector<Device> devices) {
  std::erase_if(devices, [&](const Device& device) {
    const KernelEntry* const entry = kernel.empty() ? device.BestFor(problem) : device.Find(kernel);
    return entry == nullptr || !entry->Takes(problem);
  });
  if (!devices.empty()) return devices;
  return absl::InvalidArgumentError(
      absl::StrCat(problem.cut == Cut::kClusters ? "GPUs have no such kernel for the clusters cut"
                                                 : "GPUs count only flat boards of up to 32 by 32",
                   ", so this needs a CPU; drop --threads 0"));
}

}  // namespace nqueens
