#pragma once

#include <functional>
#include <memory>

#include "kernels/kernel.h"

namespace nqueens::simt {

// Others may take a device's memory at any time. Then the work begins again, in a new kernel with
// half the budget.
class FrugalKernel final : public Kernel {
 public:
  using Maker = std::function<std::unique_ptr<Kernel>(const KernelOptions&)>;

  FrugalKernel(Maker make, KernelOptions options)
      : make_(std::move(make)), options_(std::move(options)), kernel_(make_(options_)) {}

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) override {
    constexpr uint64_t kLeastBytes = uint64_t{1} << 16;
    for (;; kernel_ = make_(options_)) {
      absl::StatusOr<Outcome> outcome = kernel_->Run(problem, work, stop);
      if (!absl::IsResourceExhausted(outcome.status()) || options_.memory_bytes < kLeastBytes)
        return outcome;
      options_.memory_bytes /= 2;
    }
  }

  double LaneUse() const override { return kernel_->LaneUse(); }

 private:
  Maker make_;
  KernelOptions options_;
  std::unique_ptr<Kernel> kernel_;
};

}  // namespace nqueens::simt
