// Counting without a coordinator: the entry for programs that use the kernels as a library.
#pragma once

#include "absl/status/statusor.h"
#include "kernels/answer.h"
#include "kernels/kernel.h"
#include "kernels/problem.h"

namespace nqueens {

// Counts on the calling thread with the CPU's best kernel, and checks the answer as a campaign
// does.
absl::StatusOr<Answer> Solve(const Problem& problem);

// Runs a kernel on all of one part until nothing is left. Cancelled if it was stopped.
absl::StatusOr<Count> CountAll(Kernel& kernel, const Problem& part, const StopSignal& signal = {});

}  // namespace nqueens
