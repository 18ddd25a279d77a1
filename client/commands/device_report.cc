#include "client/commands/device_report.h"

#include <cmath>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/output/format.h"
#include "kernels/base/clock.h"
#include "kernels/board/published.h"
#include "kernels/runtime/estimate.h"
#include "kernels/runtime/local_run.h"

namespace nqueens {
namespace {

// Sums that ColorSplit publishes. They only check a count.
constexpr struct {
  int n;
  uint32_t chunk;
  uint64_t sum;
} kPublishedChunks[] = {{26, 2043, 533'672},
                        {26, 1983, 967'242'456},
                        {27, 4079, 154'624},
                        {28, 2045, 4'866'336},
                        {28, 1983, 204'796'567'684}};

constexpr int kFirstRung = 10;
constexpr int kLastRung = 27;
// About how many times as long a board takes as the one before.
constexpr double kRungGrowth = 6;

}  // namespace

void DeviceReport::Run() {
  for (const KernelEntry& entry : device_.kernels) {
    if (entry.method > Method::kSearch || (!kernel_.empty() && entry.name != kernel_)) continue;
    Climb(entry);
    for (const auto& [n, chunk, sum] : kPublishedChunks) {
      if (entry.method == Method::kColor) Check(entry, {.n = n, .chunk = chunk}, Count(sum));
    }
  }
  for (const int n : {28, 29, 30}) {
    if (failures_ == 0) Project(WithCut({n}, FastestCut(n)));
  }
}

void DeviceReport::Climb(const KernelEntry& entry) {
  for (int n = kFirstRung; n <= kLastRung; ++n) {
    const Problem problem = WithCut({n, entry.method}, entry.FastestCut(n));
    const std::optional<double> took =
        Check(entry, problem, PublishedCount(problem).value_or(Count()));
    if (!took || *took * kRungGrowth > seconds_) return;
  }
}

std::optional<double> DeviceReport::Check(const KernelEntry& entry, const Problem& problem,
                                          Count expected) {
  absl::StatusOr<std::vector<LocalPart>> parts = WholePartsOf(problem);
  if (parts.ok()) {
    parts->resize(1);
    parts->front().kernel = &entry;
  }
  const absl::Time start = SteadyNow();
  const auto spent = [&] { return SecondsSince(start); };
  // What the self-test before a long count takes is not the kernel's time.
  double seconds = 0;
  const LocalRun run = {.record =
                            [&](const LocalResult& result) {
                              seconds += result.progress.seconds;
                              return absl::OkStatus();
                            },
                        .must_stop = [&] { return spent() > 2 * seconds_; }};
  const absl::StatusOr<std::vector<Count>> sums =
      parts.ok() ? RunLocally(*parts, {&device_, 1}, run) : parts.status();
  if (absl::IsCancelled(sums.status())) {
    Add(entry.name, Describe(problem), "left out", std::nullopt, "it needs more --seconds");
  } else if (!sums.ok() || sums->front() != expected * PartsOfSolution(problem.cut)) {
    ++failures_;
    Add(entry.name, Describe(problem), "FAILED", std::nullopt,
        sums.ok() ? absl::StrCat("it counts ", SolutionsIn(problem, *sums).ToString(), ", not ",
                                 expected.ToString())
                  : std::string(sums.status().message()));
  } else {
    Add(entry.name, Describe(problem), "ok", seconds,
        absl::StrFormat("%.3g solutions a second", expected.ToDouble() / seconds));
    return seconds;
  }
  return std::nullopt;
}

void DeviceReport::Project(const Problem& problem) {
  const KernelEntry& entry = *device_.BestFor(problem);
  if (entry.style != KernelEntry::Style::kTuned || !(kernel_.empty() || entry.is_chosen)) return;
  const bool is_card = device_.kind == Device::Kind::kGpu;
  const absl::Status tuned = is_card ? entry.tune(problem, {}) : absl::OkStatus();
  const absl::StatusOr<Estimate> estimate =
      tuned.ok() ? EstimateTime(problem, {device_}, 3 * seconds_) : tuned;
  if (estimate.ok()) {
    return Add(entry.name, Describe(problem), "projected", estimate->seconds,
               absl::StrCat(FormatDuration(estimate->seconds / (1 + estimate->error)), " to ",
                            FormatDuration(estimate->seconds * (1 + estimate->error))));
  }
  const bool is_late = absl::IsDeadlineExceeded(estimate.status());
  failures_ += is_late ? 0 : 1;
  Add(entry.name, Describe(problem), is_late ? "left out" : "FAILED", std::nullopt,
      is_late ? "it needs more --seconds" : std::string(estimate.status().message()));
}

void DeviceReport::Add(const std::string& kernel, const std::string& work,
                       const std::string& result, std::optional<double> seconds,
                       const std::string& remark) {
  lines_.push_back({{"device", device_.name},
                    {"kernel", kernel},
                    {"problem", work},
                    {"result", result},
                    {"seconds", seconds.value_or(NAN)},
                    {"remark", remark}});
  if (!prints_lines_) return;
  const std::string time = !seconds        ? "-"
                           : *seconds < 10 ? absl::StrFormat("%.3fs", *seconds)
                                           : FormatDuration(*seconds);
  std::cout << absl::StrFormat("%-18s %-18s %-10s %-9s %s\n", kernel, work, result, time,
                               Printable(remark))
            << std::flush;
}

}  // namespace nqueens
