#include "kernels/tree/tree_kernel.h"

#include <algorithm>

namespace nqueens::tree {
namespace {

class TreeKernel final : public Kernel {
 public:
  TreeKernel(std::function<Counter(const Problem&)> make_counter, const KernelOptions& options)
      : make_counter_(std::move(make_counter)),
        step_(static_cast<Effort>(options.step_seconds * kEffortOfSecond)) {}

  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) override {
    NQUEENS_ASSERT(IsTidy(work));
    if (!counter_.tree || problem != problem_) {
      problem_ = problem;
      counter_ = make_counter_(problem);
      trial_length_ = 0;
      credit_ = 0;
      done_ = 0;
    }
    const Tree& tree = *counter_.tree;
    std::vector<Path> ahead = tree.Cover(work);
    std::reverse(ahead.begin(), ahead.end());
    Outcome outcome;
    for (bool has_stepped = false; !ahead.empty();) {
      const Path path = std::move(ahead.back());
      ahead.pop_back();
      if (stop.MustReturn(has_stepped)) {
        outcome.remainder = Subtract(work, Tidy({{"", path}}));
        break;
      }
      if (const std::optional<uint64_t> found = Try(path, stop)) {
        outcome.count += Count(*found);
        const std::optional<Section> section = *found > 0 ? tree.SectionOf(path) : std::nullopt;
        if (section) outcome.subtotals[*section] += Count(*found);
        has_stepped = true;
      } else {
        const std::vector<Path> children = tree.Children(path);
        ahead.insert(ahead.end(), children.rbegin(), children.rend());
      }
    }
    return outcome;
  }

 private:
  // Counts a subtree unless it seems, or proves, too large for one step. Tiny steps earn a try
  // further up the tree, at a rate that bounds the effort lost to failed tries. The first
  // steps are short, so that a short count loses little too.
  std::optional<uint64_t> Try(const Path& path, const StopSignal& stop) {
    const Tree& tree = *counter_.tree;
    if (tree.IsSolution(path)) {
      const StopSignal never;
      Budget ample(INT64_MAX, never);
      return counter_.count(path, ample);
    }
    if (path.size() < std::max(trial_length_, tree.least_length())) return std::nullopt;
    if (done_ == 0 && tree.Branches(path).size() == 1) return std::nullopt;
    const Effort step = std::clamp(done_ / kDoneForStep, step_ / kFirstStepDivisor, step_);
    Budget budget(step, stop);
    const uint64_t found = counter_.count(path, budget);
    if (budget.is_exhausted()) {
      if (!stop.MustStop()) trial_length_ = path.size() + 1;
      credit_ = std::max(credit_ - step, -step);
      return std::nullopt;
    }
    done_ = std::min(done_ + budget.spent(), kDoneForStep * step_);
    credit_ = std::min(credit_ + (budget.spent() + kStepEffort) / kEffortPerFailure, step);
    if (credit_ >= 0 && budget.spent() < step / kTinyStepDivisor && !path.empty()) {
      trial_length_ = std::min(trial_length_, path.size() - tree.step_bytes());
    }
    return found;
  }

  std::function<Counter(const Problem&)> make_counter_;
  Effort step_;
  Problem problem_;
  Counter counter_;
  size_t trial_length_ = 0;
  Effort credit_ = 0;
  Effort done_ = 0;
};

}  // namespace

std::unique_ptr<Kernel> MakeTreeKernel(std::function<Counter(const Problem&)> make_counter,
                                       const KernelOptions& options) {
  return std::make_unique<TreeKernel>(std::move(make_counter), options);
}

}  // namespace nqueens::tree
