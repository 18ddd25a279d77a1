#include "kernels/runtime/estimate.h"

#include <cmath>
#include <iostream>
#include <random>

#include "absl/strings/str_format.h"
#include "client/commands/commands.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/json.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/host.h"
#include "kernels/search/monte_carlo.h"

namespace nqueens {
namespace {

// Measured on the ledgers in records/, with what a result has gained since.
double LedgerBytes(const Problem& problem, double device_seconds, int64_t shards) {
  const double results = std::max(10 + std::min(200.0, 2 * device_seconds), device_seconds / 30);
  return results * (HasUnits(problem.cut) ? 1000 : 600) + 33'000.0 * static_cast<double>(shards);
}

// Shards differ in cost, and their checks take time too.
int64_t ShardsFor(double high_seconds, double job_hours) {
  constexpr double kMargin = 1.1;
  return std::llround(
      std::clamp(std::ceil(kMargin * high_seconds / (3600 * job_hours)), 1.0, 1e18));
}

std::string Megabytes(double bytes) {
  return absl::StrFormat("%.*f MB", bytes < 1e7 ? 2 : 0, bytes / 1e6);
}

}  // namespace

absl::Status RunEstimate(const Options& options) {
  constexpr double kMostSeconds = 45;
  ASSIGN_OR_RETURN(Problem problem, ChooseProblem(options.what, options.how.kernel));
  ASSIGN_OR_RETURN(std::vector<Device> devices, ChooseTestedDevices(options.how));
  // A shard never takes the cut that suits this machine.
  if (!options.job_hours) problem = SuitedTo(devices, options, problem);
  ASSIGN_OR_RETURN(devices, DevicesFor(problem, options.how.kernel, devices));
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateTime(problem, devices, kMostSeconds));
  const double low = estimate.seconds / (1 + estimate.error);
  const double high = estimate.seconds * (1 + estimate.error);
  const int64_t shards = options.job_hours ? ShardsFor(high, *options.job_hours) : 0;
  const uint64_t memory = devices.front().memory_bytes;
  const double ledger =
      LedgerBytes(problem, estimate.seconds * static_cast<double>(devices.size()), shards);
  const std::optional<search::Guess> guess =
      search::GuessSolutions(problem, std::random_device()(), AllowedCpus());

  Json json = {{"seconds", estimate.seconds},
               {"low_seconds", low},
               {"high_seconds", high},
               {"samples", estimate.samples},
               {"core_hours", OrNull(estimate.core_seconds > 0, estimate.core_seconds / 3600)},
               {"card_hours", OrNull(estimate.card_seconds > 0, estimate.card_seconds / 3600)},
               {"method", NameOf(problem.method)},
               {"cut", OrNull(HasCut(problem), NameOf(problem.cut))},
               {"memory_bytes", memory},
               {"ledger_bytes", std::llround(std::min(ledger, 1e18))}};
  std::vector<std::vector<std::string>> rows = {{"Method", std::string(NameOf(problem.method))}};
  if (HasCut(problem)) rows.push_back({"Cut", std::string(NameOf(problem.cut))});
  if (estimate.core_seconds > 0) rows.push_back({"Core-hours", FormatHours(estimate.core_seconds)});
  if (estimate.card_seconds > 0) rows.push_back({"Card-hours", FormatHours(estimate.card_seconds)});
  rows.push_back({"Memory", "at most " + Megabytes(static_cast<double>(memory))});
  rows.push_back({"Ledger", "about " + Megabytes(ledger)});
  if (guess) {
    json["monte_carlo"] = {{"solutions", guess->solutions},
                           {"standard_error", guess->standard_error}};
    rows.push_back(
        {"Solutions", absl::StrFormat("about %.5g, with a standard error of %.2g, by Monte Carlo",
                                      guess->solutions, guess->standard_error)});
  }
  if (options.job_hours) {
    json["shards"] = shards;
    rows.push_back(
        {"Shards", absl::StrFormat("%d, for jobs of %g hours%s", shards, *options.job_hours,
                                   shards > Portion::kMostParts
                                       ? absl::StrCat("; the limit is ", Portion::kMostParts,
                                                      ", so each must be resumed")
                                       : "")});
  }
  const std::string time =
      high < 1 ? "under a second"
               : absl::StrCat(FormatDuration(estimate.seconds), " (", FormatDuration(low), " to ",
                              FormatDuration(high), ")");
  std::cout << (options.json ? OneLine(json) + "\n" : time + "\n" + FormatTable(rows));
  return absl::OkStatus();
}

}  // namespace nqueens
