#include "kernels/stack/gpu/gpu_cover.h"

#include "kernels/simt/frugal_kernel.h"
#include "kernels/stack/gpu/sieve.h"
#include "kernels/stack/stack_kernels.h"

namespace nqueens::stack::gpu {
namespace {

// A cautious guess of the nodes that a multiprocessor sifts in a second.
constexpr double kNodesPerMultiprocessor = 300;

class GpuCoverKernel final : public Kernel {
 public:
  GpuCoverKernel(simt::Gpu& device, const KernelOptions& options)
      : most_nodes_(std::max<size_t>(
            1, std::min<size_t>(options.memory_bytes / Sieve::kBytesOfNode,
                                static_cast<size_t>(options.step_seconds * device.limits().scale() *
                                                    kNodesPerMultiprocessor)))),
        sieve_(device) {}

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) override {
    if (!stacks_ || problem != problem_) stacks_.emplace(problem_ = problem);
    std::vector<tree::Path> ahead = stacks_->Cover(work);
    std::ranges::reverse(ahead);
    Outcome outcome;
    for (bool has_stepped = false; !ahead.empty(); has_stepped = true) {
      const tree::Path first = ahead.back();
      const absl::Status status = stop.MustReturn(has_stepped)
                                      ? absl::CancelledError()
                                      : CountBatch(TakeBatch(ahead), stop, outcome);
      if (absl::IsCancelled(status)) {
        outcome.remainder = Subtract(work, Tidy({{"", first}}));
        break;
      }
      RETURN_IF_ERROR(status);
    }
    return outcome;
  }

 private:
  // Takes from the back, and divides what is too large to freeze.
  std::vector<tree::Path> TakeBatch(std::vector<tree::Path>& ahead) const {
    const size_t depth = std::max(0, problem_.n - static_cast<int>(kMissingAtFreeze));
    const size_t least_length = std::max(stacks_->least_length(), depth * stacks_->step_bytes());
    std::vector<tree::Path> batch;
    while (!ahead.empty() && batch.size() < most_nodes_) {
      tree::Path path = std::move(ahead.back());
      ahead.pop_back();
      if (path.size() >= least_length) {
        batch.push_back(std::move(path));
      } else {
        const std::vector<tree::Path> children = stacks_->Children(path);
        ahead.insert(ahead.end(), children.rbegin(), children.rend());
      }
    }
    return batch;
  }

  // Adds nothing unless it succeeds.
  absl::Status CountBatch(const std::vector<tree::Path>& batch, const StopSignal& stop,
                          Outcome& outcome) {
    std::vector<uint32_t> marks(batch.size(), 1);
    if (problem_.n > 1 && !batch.empty()) {
      ASSIGN_OR_RETURN(marks, sieve_.Sift(*stacks_, batch, stop));
    }
    Outcome found;
    tree::Budget ample(INT64_MAX, stop);
    for (size_t i = 0; i < batch.size(); ++i) {
      if (marks[i] == 0) continue;
      const Count count(CountBelow(SearchByCover, *stacks_, batch[i], ample));
      if (ample.is_exhausted()) return absl::CancelledError();
      found.count += count;
      const std::optional<Section> section = stacks_->SectionOf(batch[i]);
      if (section && count != Count()) found.subtotals[*section] += count;
    }
    outcome.count += found.count;
    AddTo(outcome.subtotals, found.subtotals);
    return absl::OkStatus();
  }

  size_t most_nodes_;
  Sieve sieve_;
  Problem problem_;
  std::optional<StackTree> stacks_;
};

}  // namespace

std::unique_ptr<Kernel> MakeGpuCoverKernel(std::shared_ptr<simt::Gpu> device,
                                           const KernelOptions& options) {
  const auto make = [device = std::move(device)](const KernelOptions& budgeted) {
    return std::make_unique<GpuCoverKernel>(*device, budgeted);
  };
  return std::make_unique<simt::FrugalKernel>(make, options);
}

}  // namespace nqueens::stack::gpu
