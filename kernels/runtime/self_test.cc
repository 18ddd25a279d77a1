#include "kernels/runtime/self_test.h"

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "kernels/board/published.h"
#include "kernels/runtime/local_run.h"

namespace nqueens {
namespace {

int LargestTested(const Device& device, const KernelEntry& entry) {
  if (entry.method == Method::kStack) return 11;
  if (device.kind == Device::Kind::kEmulatedGpu || entry.style == KernelEntry::Style::kExhaustive)
    return 11;
  if (entry.style == KernelEntry::Style::kNaive || entry.method == Method::kCompletion) return 12;
  return device.kind == Device::Kind::kGpu || entry.method == Method::kColor ? 17 : 14;
}

// Large enough that every part of a kernel has work.
int QuickSize(Method method, Cut cut) {
  if (method == Method::kStack) return 7;
  if (method == Method::kHalfTurn || method == Method::kQuarterTurn) return 12;
  return HasUnits(cut) ? 10 : 9;
}

// Takes every step on its own, which tests a kernel's remainders too.
class StepwiseKernel final : public Kernel {
 public:
  explicit StepwiseKernel(std::unique_ptr<Kernel> kernel) : kernel_(std::move(kernel)) {
    yield_.Yield();
  }

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& /*stop*/) override {
    return kernel_->Run(problem, work, yield_);
  }

 private:
  std::unique_ptr<Kernel> kernel_;
  StopSignal yield_;
};

}  // namespace

absl::Status TestKernel(const Device& device, const KernelEntry& entry, Depth depth,
                        const StopSignal& stop) {
  const bool is_quick = depth == Depth::kQuick;
  const Device one_thread = {device.name, device.kind};
  KernelEntry stepwise = entry;
  stepwise.make = [&] { return std::make_unique<StepwiseKernel>(entry.make()); };
  for (const Cut cut : entry.cuts) {
    const int largest = is_quick ? QuickSize(entry.method, cut) : LargestTested(device, entry);
    for (int n = is_quick ? largest : 0; n <= largest; ++n) {
      if (!CanCut(n, cut)) continue;
      const Problem problem = WithCut({n, entry.method}, cut);
      ASSIGN_OR_RETURN(
          const Count count,
          CountWith(one_thread, !is_quick && n % 4 < 2 ? stepwise : entry, problem, stop));
      if (count != PublishedCount(problem)) {
        return absl::DataLossError(absl::StrCat("the kernel ", entry.name, " counts ",
                                                count.ToString(), " for ", Describe(problem),
                                                ", which is wrong"));
      }
    }
  }
  return absl::OkStatus();
}

absl::Status Commission(const Device& device, const StopSignal& stop) {
  for (const KernelEntry& entry : device.kernels) {
    absl::Status status = TestKernel(device, entry, Depth::kQuick, stop);
    if (absl::IsCancelled(status)) return status;
    if (status.ok()) continue;
    return absl::DataLossError(
        absl::StrCat(device.name, " failed its self-test: ", status.message()));
  }
  return absl::OkStatus();
}

}  // namespace nqueens
