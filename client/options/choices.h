// Turns WHAT and HOW flags into a problem and devices, or says why they make no sense.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "client/options/options.h"
#include "kernels/constraints.h"
#include "kernels/device.h"
#include "kernels/problem.h"
#include "kernels/runtime/choice.h"

namespace nqueens {

class Worker;

// One for each board of the file, or each size of the range. A file may have many, so their
// problems are made as they are needed.
class Questions {
 public:
  // A kernel, if one is named, implies its method, and a cut that it can count. Constraints that
  // contradict each other get a line on standard error. `what` must outlive the result.
  static absl::StatusOr<Questions> Choose(const WhatOptions& what, const std::string& kernel = "");

  const std::vector<Constraints>& boards() const { return boards_; }
  size_t size() const { return boards_.size(); }
  // Of one of the boards.
  Problem ProblemOf(const Constraints& board) const;

 private:
  Questions(const WhatOptions& what, Wishes wishes) : what_(&what), wishes_(std::move(wishes)) {}

  const WhatOptions* what_;
  Wishes wishes_;
  std::vector<Constraints> boards_;
};

// InvalidArgument if there are several.
absl::StatusOr<Problem> ChooseProblem(const WhatOptions& what, const std::string& kernel = "");

// Whether a stored count asks the same as `problem`, in a way that the flags allow.
bool MayResume(const Options& options, Problem problem, const Problem& stored);

// At least one. Those that lack a named kernel keep their own. A GPU that cannot be opened is left
// out with a warning, unless it was named.
absl::StatusOr<std::vector<Device>> ChooseDevices(const HowOptions& how);

// The same, and by the same rule only those that pass a quick self-test.
absl::StatusOr<std::vector<Device>> ChooseTestedDevices(const HowOptions& how);

// Turns off GPUs that nobody asked for, if the CPU would finish all that they can count before they
// had started.
absl::StatusOr<HowOptions> SparingGpus(HowOptions how, const Questions& questions);

// With the method and cut that are fastest on these devices, unless a flag decides.
Problem SuitedTo(const std::vector<Device>& devices, const Options& options, Problem problem);

// Those of the devices that can count the problem, with the named kernel if there is one.
absl::StatusOr<std::vector<Device>> DevicesFor(const Problem& problem, const std::string& kernel,
                                               std::vector<Device> devices);

// InvalidArgument, with the choices, if users have no such kernel.
absl::StatusOr<KernelEntry> KernelNamed(const std::string& kernel);

// Whether it still has a device, and a GPU if one is required, and need not make way for a new
// process.
bool IsFit(const Worker& worker, const HowOptions& how);

}  // namespace nqueens
