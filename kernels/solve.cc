#include "kernels/solve.h"

#include "kernels/device.h"
#include "kernels/methods.h"
#include "kernels/status_macros.h"

namespace nqueens {

absl::StatusOr<Answer> Solve(const Problem& problem) {
  RETURN_IF_ERROR(CheckProblem(problem));
  const Device cpu = CpuDevice(1, {});
  std::vector<Count> sums;
  for (const Problem& part :
       PartsOf(problem.cut == Cut::kFamilies ? WithCut(problem, FastestCut(problem.n)) : problem)) {
    ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(part));
    ASSIGN_OR_RETURN(sums.emplace_back(),
                     CountAll(*cpu.BestFor(part, planner->SuitedKernel())->make(), part));
  }
  return Conclude(problem, sums);
}

absl::StatusOr<Count> CountAll(Kernel& kernel, const Problem& part, const StopSignal& signal) {
  ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(part));
  Count count;
  for (Spans work = {planner->Whole()}; !work.empty();) {
    ASSIGN_OR_RETURN(Outcome outcome, kernel.Run(part, work, signal));
    count += outcome.count;
    work = std::move(outcome.remainder);
    if (!work.empty() && signal.stopped()) return absl::CancelledError();
  }
  return count;
}

}  // namespace nqueens
