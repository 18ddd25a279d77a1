#include "worker/self_test.h"

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "kernels/published.h"
#include "kernels/solve.h"
#include "kernels/status_macros.h"

namespace nqueens {
namespace {

int LargestTested(const Device& device, const KernelEntry& entry) {
  if (entry.method == Method::kStack) return 11;
  if (device.kind == Device::Kind::kEmulatedGpu || entry.name == "permutation") return 11;
  if (entry.name == "backtrack") return 12;
  return device.kind == Device::Kind::kGpu || entry.method == Method::kColor ? 17 : 14;
}

absl::Status PreferFasterFiller(Device& device) {
  const Problem sample = device.kind == Device::Kind::kGpu ? Problem{.n = 24, .chunk = 870}
                                                           : Problem{.n = 14, .chunk = 870};
  std::vector<std::pair<absl::Duration, std::string>> times;
  std::optional<Count> agreed;
  for (const KernelEntry& entry : device.kernels) {
    if (!entry.Takes(sample)) continue;
    if (entry.is_chosen) return absl::OkStatus();
    const absl::Time start = absl::Now();
    ASSIGN_OR_RETURN(const Count count, CountAll(*entry.make(), sample));
    times.emplace_back(absl::Now() - start, entry.name);
    if (std::exchange(agreed, count).value_or(count) != count) {
      return absl::DataLossError(absl::StrCat("its color kernels disagree on ", Describe(sample)));
    }
  }
  if (!times.empty()) device.Prefer(std::ranges::min(times).second);
  return absl::OkStatus();
}

}  // namespace

absl::Status TestKernel(const Device& device, const KernelEntry& entry, Depth depth) {
  const bool is_quick = depth == Depth::kQuick;
  const int quick_size = entry.method == Method::kStack   ? 7
                         : entry.method > Method::kSearch ? 12
                                                          : 9;
  const std::unique_ptr<Kernel> kernel = entry.make();
  for (int n = is_quick ? quick_size : 0;
       n <= (is_quick ? quick_size : LargestTested(device, entry)); ++n) {
    for (const Cut cut : entry.cuts) {
      const Problem problem = WithCut({n, entry.method}, cut);
      // A kernel that yields takes every step on its own, which tests its remainders too.
      StopSignal signal;
      if (!is_quick && n % 2 == 0) signal.Yield();
      ASSIGN_OR_RETURN(const Count count, CountAll(*kernel, problem, signal));
      if (count != PublishedCount(problem)) {
        return absl::DataLossError(absl::StrCat("the kernel ", entry.name, " counts ",
                                                count.ToString(), " for ", Describe(problem),
                                                ", which is wrong"));
      }
    }
  }
  return absl::OkStatus();
}

absl::Status Commission(Device& device) {
  absl::Status status;
  for (const KernelEntry& entry : device.kernels) {
    if (status.ok()) status = TestKernel(device, entry, Depth::kQuick);
  }
  if (status.ok() && device.kind != Device::Kind::kCpu) status = PreferFasterFiller(device);
  if (status.ok()) return status;
  return absl::DataLossError(
      absl::StrCat(device.name, " failed its self-test: ", status.message()));
}

}  // namespace nqueens
