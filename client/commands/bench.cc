#include <iostream>

#include "absl/strings/str_format.h"
#include "client/commands/commands.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/json.h"
#include "kernels/base/clock.h"
#include "kernels/base/status_macros.h"
#include "kernels/board/published.h"
#include "kernels/runtime/local_run.h"

namespace nqueens {
namespace {

// Small enough for every kernel.
constexpr int kCommonSize = 12;
constexpr double kLongEnoughSeconds = 0.25;

struct Timing {
  int n = 0;
  double seconds = 0;
};

struct Listing {
  std::vector<std::vector<std::string>> rows;
  std::vector<Json> objects;
};

absl::StatusOr<Timing> TimeCount(const Device& device, const KernelEntry& kernel, int n) {
  const Problem problem = WithCut({n, kernel.method}, kernel.FastestCut(n));
  const absl::Time start = SteadyNow();
  ASSIGN_OR_RETURN(const Count count, CountWith(device, kernel, problem));
  if (count == PublishedCount(problem)) return Timing{n, SecondsSince(start)};
  return absl::DataLossError(
      absl::StrFormat("%s on %s counts N=%d wrong", kernel.name, device.name, n));
}

absl::StatusOr<Timing> TimeLargerCounts(const Device& device, const KernelEntry& kernel,
                                        Timing timing) {
  while (timing.seconds < kLongEnoughSeconds) {
    ASSIGN_OR_RETURN(timing, TimeCount(device, kernel, timing.n + 1));
  }
  return timing;
}

absl::Status CompareKernels(const Device& device, bool only_chosen, Listing& section) {
  for (const KernelEntry& kernel : device.kernels) {
    if (kernel.method > Method::kSearch || (only_chosen && !kernel.is_chosen)) continue;
    ASSIGN_OR_RETURN(const Timing common, TimeCount(device, kernel, kCommonSize));
    ASSIGN_OR_RETURN(const Timing large, TimeLargerCounts(device, kernel, common));
    const double rate =
        PublishedCount({large.n, kernel.method}).value_or(Count()).ToDouble() / large.seconds;
    section.rows.push_back({device.name, kernel.name, absl::StrFormat("%.4f", common.seconds),
                            absl::StrFormat("%d", large.n), absl::StrFormat("%.3f", large.seconds),
                            absl::StrFormat("%.3g", rate)});
    section.objects.push_back({{"device", device.name},
                               {"emulated", device.kind == Device::Kind::kEmulatedGpu},
                               {"kernel", kernel.name},
                               {"seconds_at_12", common.seconds},
                               {"n", large.n},
                               {"seconds", large.seconds},
                               {"solutions_per_second", rate}});
  }
  return absl::OkStatus();
}

// Karp and Flatt's metric is the serial share of the work that would explain a speedup.
absl::Status ScaleThreads(Device cpu, std::optional<int> n, Listing& section) {
  const int most = std::exchange(cpu.slots, 1);
  const KernelEntry& kernel = cpu.kernels.front();
  if (kernel.method > Method::kSearch) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Timing alone, n ? TimeCount(cpu, kernel, *n)
                                         : TimeLargerCounts(cpu, kernel, {kCommonSize - 1}));
  for (Timing timing = alone;;) {
    const double threads = cpu.slots;
    const double speedup = alone.seconds / timing.seconds;
    const double serial = (1 / speedup - 1 / threads) / (1 - 1 / threads);
    section.rows.push_back(
        {kernel.name, absl::StrFormat("%d", alone.n), absl::StrFormat("%d", cpu.slots),
         absl::StrFormat("%.3f", timing.seconds), absl::StrFormat("%.2f", speedup),
         absl::StrFormat("%.2f", speedup / threads),
         threads > 1 ? absl::StrFormat("%.3f", serial) : "-"});
    section.objects.push_back({{"kernel", kernel.name},
                               {"n", alone.n},
                               {"threads", cpu.slots},
                               {"seconds", timing.seconds},
                               {"speedup", speedup},
                               {"efficiency", speedup / threads},
                               {"karp_flatt", serial}});
    if (cpu.slots == most) return absl::OkStatus();
    cpu.slots = std::min(most, 2 * cpu.slots);
    ASSIGN_OR_RETURN(timing, TimeCount(cpu, kernel, alone.n));
  }
}

}  // namespace

absl::Status RunBench(const Options& options) {
  ASSIGN_OR_RETURN(const std::vector<Device> devices, ChooseTestedDevices(options.how));
  Listing kernels = {{{"DEVICE", "KERNEL", "SECONDS AT N=12", "N", "SECONDS", "SOLUTIONS/S"}}};
  Listing scaling = {
      {{"KERNEL", "N", "THREADS", "SECONDS", "SPEEDUP", "EFFICIENCY", "KARP-FLATT"}}};
  for (const Device& device : devices) {
    RETURN_IF_ERROR(CompareKernels(device, !options.how.kernel.empty(), kernels));
    if (device.kind == Device::Kind::kCpu)
      RETURN_IF_ERROR(ScaleThreads(device, options.what.n, scaling));
  }
  if (options.json) {
    std::cout << OneLine({{"kernels", kernels.objects}, {"scaling", scaling.objects}}) << '\n';
  } else {
    std::cout << FormatTable(kernels.rows)
              << (scaling.objects.empty() ? "" : "\n" + FormatTable(scaling.rows));
  }
  return absl::OkStatus();
}

}  // namespace nqueens
