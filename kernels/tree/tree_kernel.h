// Turns a function that counts a whole subtree into a kernel. The function need not be resumable,
// nor follow the tree's order: a subtree that proves too large is dropped for its children.
#pragma once

#include <functional>
#include <memory>

#include "kernels/base/checked.h"
#include "kernels/kernel.h"
#include "kernels/tree/tree.h"

namespace nqueens::tree {

class Budget {
 public:
  Budget(Effort limit, const StopSignal& stop) : limit_(limit), stop_(stop) {}

  // Once this is false, the count is void, and should return soon.
  bool Spend(Effort effort) {
    NQUEENS_ASSERT(effort >= 0);
    NoteWork(Work::kNodesSearched, effort);
    spent_ += effort;
    return !is_exhausted();
  }

  bool is_exhausted() const { return spent_ > limit_ || stop_.MustStop(); }
  Effort spent() const { return spent_; }

 private:
  Effort limit_;
  Effort spent_ = 0;
  const StopSignal& stop_;
};

struct Counter {
  std::shared_ptr<const Tree> tree;
  std::function<uint64_t(const Path&, Budget&)> count;
};

std::unique_ptr<Kernel> MakeTreeKernel(std::function<Counter(const Problem&)> make_counter,
                                       const KernelOptions& options);

}  // namespace nqueens::tree
