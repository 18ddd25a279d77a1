#include <algorithm>
#include <iostream>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/options/choices.h"
#include "client/options/numbers.h"
#include "client/restart.h"
#include "kernels/methods.h"
#include "kernels/runtime/devices.h"
#include "kernels/runtime/host.h"
#include "kernels/runtime/self_test.h"
#include "kernels/simt/cuda_gpu.h"
#include "worker/worker.h"

namespace nqueens {
namespace {

constexpr char kNoGpuWorks[] = "no GPU works, and --threads 0 leaves nothing else to count with";

absl::StatusOr<KernelOptions> ShareMemory(const HowOptions& how, int threads) {
  constexpr uint64_t kLeastPerThread = uint64_t{16} << 20;
  // The address space of the program itself, and what a thread reserves beyond its budget.
  constexpr uint64_t kProgramsSpace = uint64_t{192} << 20;
  constexpr uint64_t kThreadsSpace = uint64_t{48} << 20;
  uint64_t allowed = AllowedMemoryBytes() / 4 * 3 / threads;
  if (const std::optional<uint64_t> limit = AddressSpaceLimit()) {
    const uint64_t reserved = kProgramsSpace + threads * kThreadsSpace;
    const uint64_t spare = (*limit - std::min(*limit, reserved)) / threads;
    allowed = std::min(allowed, std::max(kLeastPerThread, spare / 2));
  }
  if (!how.memory_bytes) return KernelOptions{std::min(allowed, KernelOptions().memory_bytes)};
  if (*how.memory_bytes / threads < kLeastPerThread) {
    return absl::InvalidArgumentError(absl::StrCat("--memory must allow 16M a thread, so ",
                                                   16 * threads, "M here; or use fewer --threads"));
  }
  return KernelOptions{std::min(allowed, *how.memory_bytes / threads)};
}

bool NamesGpus(const std::string& list) {
  return !list.empty() && list != "all" && list != "required";
}

// Not through the log, which `count` silences.
void WarnOfGpu(absl::string_view cause) { std::cerr << "Warning: " << cause << '\n'; }

absl::Status CheckRequiredGpu(const HowOptions& how, const std::vector<Device>& devices) {
  if (how.gpus != "required" || std::ranges::count(devices, Device::Kind::kGpu, &Device::kind) > 0)
    return absl::OkStatus();
  return absl::UnavailableError("no GPU works, and --gpus required asks for one");
}

absl::StatusOr<std::set<int>> ChooseGpus(const std::string& list) {
  std::set<int> chosen;
  if (list == "none") return chosen;
  const bool wants_all = !NamesGpus(list);
  for (const std::string& text : std::vector<std::string>(absl::StrSplit(list, ','))) {
    if (wants_all) break;
    const absl::StatusOr<int64_t> index = ParseInteger(text, 0, 1023);
    if (!index.ok()) {
      return absl::InvalidArgumentError(
          "--gpus must be all, required, none, or numbers such as 0,1");
    }
    chosen.insert(static_cast<int>(*index));
  }
  const absl::StatusOr<int> count = simt::CountCudaGpus();
  if (!count.ok()) {
    const std::string cause = absl::StrCat("cannot use a GPU: ", count.status().message());
    if (!wants_all) return absl::InvalidArgumentError(cause);
    if (list == "required") return absl::UnavailableError(cause);
    // Having no GPU is ordinary; having one that does not work is worth a line.
    if (!absl::IsFailedPrecondition(count.status()) || !list.empty()) WarnOfGpu(cause);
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
  ASSIGN_OR_RETURN(const std::set<int> gpus, ChooseGpus(how.gpus));
  for (const int index : gpus) {
    absl::StatusOr<Device> gpu =
        OpenGpuDevice(index, {.say = [](const std::string& line) { std::cerr << line + ".\n"; }});
    const std::string cause = absl::StrCat("cannot use GPU ", index, ": ", gpu.status().message());
    if (gpu.ok()) {
      devices.push_back(*std::move(gpu));
    } else if (NamesGpus(how.gpus)) {
      return absl::UnavailableError(cause);
    } else {
      WarnOfGpu(cause);
    }
  }
  RETURN_IF_ERROR(CheckRequiredGpu(how, devices));
  // The threads that feed a card must not wait for a core.
  const int spare_cpus = std::max(1, AllowedCpus() - static_cast<int>(devices.size()));
  if (const int threads = how.threads.value_or(spare_cpus); threads > 0) {
    ASSIGN_OR_RETURN(const KernelOptions options, ShareMemory(how, threads));
    devices.insert(devices.begin(), CpuDevice(threads, options));
  }
  for (int seed = 0; seed < how.emulated_gpus; ++seed)
    devices.push_back(EmulatedGpuDevice(seed, {}));
  if (devices.empty() && !gpus.empty()) return absl::UnavailableError(kNoGpuWorks);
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

absl::StatusOr<std::vector<Device>> ChooseTestedDevices(const HowOptions& how) {
  ASSIGN_OR_RETURN(std::vector<Device> devices, ChooseDevices(how));
  std::vector<Device> sound;
  for (Device& device : devices) {
    const absl::Status status = Commission(device);
    if (status.ok()) {
      sound.push_back(std::move(device));
    } else if (device.kind != Device::Kind::kGpu || NamesGpus(how.gpus)) {
      return status;
    } else {
      WarnOfGpu(status.message());
    }
  }
  RETURN_IF_ERROR(CheckRequiredGpu(how, sound));
  if (sound.empty()) return absl::UnavailableError(kNoGpuWorks);
  return sound;
}

bool IsFit(const Worker& worker, const HowOptions& how) {
  return worker.IsRunning() && !IsRestartDue() &&
         !(how.gpus == "required" && worker.HasLostItsGpus());
}

absl::StatusOr<HowOptions> SparingGpus(HowOptions how, const Questions& questions) {
  constexpr double kGpuStartSeconds = 1;
  if (!how.gpus.empty() || how.threads == 0) return how;
  Weight spare = kGpuStartSeconds * how.threads.value_or(AllowedCpus());
  for (const Constraints& board : questions.boards()) {
    const Problem problem = questions.ProblemOf(board);
    if (problem.n > kMaxBoardSize) continue;
    ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(problem));
    spare -= planner->Weigh(planner->Whole());
    if (spare <= 0) return how;
  }
  how.gpus = "none";
  return how;
}

absl::StatusOr<std::vector<Device>> DevicesFor(const Problem& problem, const std::string& kernel,
                                               std::vector<Device> devices) {
  std::erase_if(devices, [&](const Device& device) {
    const KernelEntry* const entry = kernel.empty() ? device.BestFor(problem) : device.Find(kernel);
    return entry == nullptr || !entry->Takes(problem);
  });
  if (!devices.empty()) return devices;
  return absl::InvalidArgumentError(
      absl::StrCat(HasUnits(problem.cut)         ? "GPUs have no such kernel for this cut"
                   : IsConstrainedColor(problem) ? "GPUs use the color method only on full boards"
                                                 : "GPUs count only boards of up to 32 by 32",
                   ", so this needs a CPU; drop --threads 0"));
}

}  // namespace nqueens
