// Counting without a coordinator: the entry for programs that use the kernels as a library.
#pragma once

#include <functional>

#include "absl/status/statusor.h"
#include "kernels/answer.h"
#include "kernels/kernel.h"
#include "kernels/problem.h"

namespace nqueens {

struct SolveOptions {
  // 0 for as many as this process may use.
  int threads = 0;
  // Any thread may stop the count with it, which then returns Cancelled within a second.
  const StopSignal* stop = nullptr;
  // Takes the share that is done, from 0 to 1, about every second, on the calling thread.
  std::function<void(double)> on_progress = nullptr;
};

// Counts on the CPU, and checks the answer as a campaign does. Unless the problem names another
// method than color or another cut than families, it chooses them as the command line does.
absl::StatusOr<Answer> Solve(const Problem& problem, const SolveOptions& options = {});

}  // namespace nqueens
