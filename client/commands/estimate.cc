#include "kernels/runtime/estimate.h"

#include <iostream>

#include "client/commands/commands.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/json.h"
#include "kernels/base/status_macros.h"

namespace nqueens {

absl::Status RunEstimate(const Options& options) {
  constexpr double kMostSeconds = 45;
  ASSIGN_OR_RETURN(Problem problem, ChooseProblem(options.what, options.how.kernel));
  ASSIGN_OR_RETURN(std::vector<Device> devices, ChooseTestedDevices(options.how));
  problem = SuitedTo(devices, options, problem);
  ASSIGN_OR_RETURN(devices, DevicesFor(problem, options.how.kernel, devices));
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateTime(problem, devices, kMostSeconds));
  const double low = estimate.seconds / (1 + estimate.error);
  const double high = estimate.seconds * (1 + estimate.error);
  if (options.json) {
    std::cout << OneLine({{"seconds", estimate.seconds},
                          {"low_seconds", low},
                          {"high_seconds", high},
                          {"samples", estimate.samples}})
              << '\n';
  } else if (high < 1) {
    std::cout << "under a second\n";
  } else {
    std::cout << FormatDuration(estimate.seconds) << " (" << FormatDuration(low) << " to "
              << FormatDuration(high) << ")\n";
  }
  return absl::OkStatus();
}

}  // namespace nqueens
