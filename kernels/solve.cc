#include "kernels/solve.h"

#include <algorithm>
#include <thread>

#include "kernels/local_run.h"
#include "kernels/methods.h"
#include "kernels/status_macros.h"

namespace nqueens {

absl::StatusOr<Answer> Solve(const Problem& problem) { return Solve(problem, {}); }

absl::StatusOr<Answer> Solve(const Problem& problem, const SolveOptions& options) {
  RETURN_IF_ERROR(CheckProblem(problem));
  ASSIGN_OR_RETURN(
      std::vector<LocalPart> parts,
      WholePartsOf(problem.cut == Cut::kFamilies ? WithCut(problem, FastestCut(problem.n))
                                                 : problem));
  const int threads =
      options.threads > 0 ? options.threads : static_cast<int>(std::thread::hardware_concurrency());
  const Device cpu = CpuDevice(std::max(1, threads), {});
  std::vector<Count> sums(parts.size());
  const auto record = [&](const LocalResult& result) {
    sums[result.part] += result.progress.count;
    if (options.on_progress) options.on_progress(result.share_done);
    return absl::OkStatus();
  };
  const auto must_stop = [&] { return options.stop != nullptr && options.stop->stopped(); };
  RETURN_IF_ERROR(RunLocally(std::move(parts), {&cpu, 1}, {record, must_stop, absl::Seconds(1)}));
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
