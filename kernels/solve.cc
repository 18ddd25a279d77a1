#include "kernels/solve.h"

#include "kernels/base/status_macros.h"
#include "kernels/runtime/choice.h"
#include "kernels/runtime/devices.h"
#include "kernels/runtime/host.h"
#include "kernels/runtime/local_run.h"

namespace nqueens {

absl::StatusOr<Answer> Solve(const Problem& problem, const SolveOptions& options) {
  const Device cpu = CpuDevice(options.threads > 0 ? options.threads : AllowedCpus(), {});
  Problem chosen = problem;
  // The defaults of a problem's method and cut stand for no wish.
  if (problem.method == Method::kColor && problem.cut == Cut::kFamilies &&
      problem.outer_lines == 0) {
    ASSIGN_OR_RETURN(chosen, Decide(problem, {}));
    chosen = SuitedTo({&cpu, 1}, {}, chosen);
  }
  ASSIGN_OR_RETURN(std::vector<LocalPart> parts, WholePartsOf(chosen));
  double shown = 0;
  const auto watch = [&](double share) {
    if (options.on_progress && std::exchange(shown, share) != share) options.on_progress(share);
    return absl::OkStatus();
  };
  const auto must_stop = [&] { return options.stop != nullptr && options.stop->MustStop(); };
  ASSIGN_OR_RETURN(
      const std::vector<Count> sums,
      RunLocally(std::move(parts), {&cpu, 1},
                 {.watch = watch, .must_stop = must_stop, .longest_checkpoint = absl::Seconds(1)}));
  return Conclude(chosen, sums);
}

}  // namespace nqueens
