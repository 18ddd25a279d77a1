#include <iostream>
#include <random>

#include "absl/strings/str_cat.h"
#include "client/choices.h"
#include "client/commands.h"
#include "client/files.h"
#include "client/format.h"
#include "client/json.h"
#include "client/ledger/ledger.h"
#include "kernels/methods.h"
#include "kernels/published.h"
#include "kernels/status_macros.h"
#include "worker/executor.h"

namespace nqueens {
namespace {

constexpr int64_t kDefaultSample = 3;

// A fair sample of the claims that are light enough. Those with solutions go first: most work that
// has none is skipped unread, and would test nothing.
class ClaimSample {
 public:
  ClaimSample(size_t size, Weight heaviest) : size_(size), heaviest_(heaviest) {}

  void Offer(const Claim& claim) {
    if (size_ == 0) return;
    if (WeighAll(*claim.planner, claim.work) > heaviest_) {
      ++too_heavy_;
      return;
    }
    picked_.emplace(std::pair(claim.count == Count(), random_()), claim);
    if (picked_.size() > size_) picked_.erase(std::prev(picked_.end()));
  }

  const auto& picked() const { return picked_; }
  int64_t too_heavy() const { return too_heavy_; }

 private:
  size_t size_;
  Weight heaviest_;
  std::mt19937_64 random_{std::random_device()()};
  std::multimap<std::pair<bool, uint64_t>, Claim> picked_;
  int64_t too_heavy_ = 0;
};

// With another kernel than the claim's, where a second is fit for the work.
absl::StatusOr<Count> Recount(const Claim& claim, const std::vector<Device>& devices) {
  for (auto device = devices.rbegin(); device != devices.rend(); ++device) {
    const KernelEntry* kernel = device->BestFor(claim.problem, claim.planner->SuitedKernel());
    if (kernel == nullptr) continue;
    if (kernel->name == claim.kernel && !kernel->is_chosen &&
        claim.planner->SuitedKernel().empty()) {
      const auto second = std::ranges::find_if(device->kernels, [&](const KernelEntry& other) {
        return other.Takes(claim.problem) && other.name != claim.kernel;
      });
      if (second == device->kernels.end() && std::next(device) != devices.rend()) continue;
      if (second != device->kernels.end()) kernel = &*second;
    }
    Executor executor(*device);
    return CountOn(executor, {claim.problem, claim.planner, kernel, claim.work});
  }
  return absl::InvalidArgumentError("this work needs a CPU; drop --threads 0");
}

// A chunk file lacks the symmetric solutions. Where they would take long to count, their published
// numbers serve, since they only check the sum.
absl::Status CheckChunkSum(const Totals& totals, const std::vector<Device>& devices) {
  std::vector<Count> sums = {totals.sum};
  for (const Problem& part : totals.missing_parts) {
    ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(part));
    const std::optional<Count> published = PublishedCount(part);
    if (published && planner->Weigh(planner->Whole()) > 2) {
      sums.push_back(*published);
    } else {
      ASSIGN_OR_RETURN(sums.emplace_back(),
                       Recount({"", part, planner, {planner->Whole()}}, devices));
    }
  }
  return Conclude(totals.problem, sums).status();
}

void PrintFindings(const Options& options, const Totals& totals, const ClaimSample& sample) {
  const Count count = totals.answer ? totals.answer->count : totals.sum;
  if (options.json) {
    std::cout << Json()
                     .Text("problem", Describe(totals.problem))
                     .Flag("complete", totals.answer.has_value())
                     .Text("count", count.ToString())
                     .Number("coverage", totals.coverage)
                     .Number("pieces", totals.claims)
                     .Number("recounted", sample.picked().size())
                     .Number("too_heavy", sample.too_heavy())
                     .ToString()
              << '\n';
    return;
  }
  std::cout << count << '\n';
  std::cerr << Describe(totals.problem) << ": " << totals.claims
            << " pieces, none twice, which cover "
            << (totals.answer
                    ? "the whole count; its checks hold"
                    : FormatPercent(totals.coverage) + " of the work; this sum is PARTIAL")
            << ". " << sample.picked().size() << " counted again, and right.\n";
  if (sample.too_heavy() > 0) {
    std::cerr << sample.too_heavy() << " were too heavy to be picked; see --sample-seconds.\n";
  }
}

}  // namespace

absl::Status RunAudit(const Options& options) {
  ASSIGN_OR_RETURN(const std::vector<Device> devices, ChooseTestedDevices(options.how));
  ASSIGN_OR_RETURN(const std::shared_ptr<std::istream> input, OpenInput(options.file));
  ClaimSample sample(options.sample.value_or(kDefaultSample), options.sample_seconds);
  const absl::StatusOr<Totals> totals =
      AddUpClaims(*input, options.what.n, [&](const Claim& claim) { sample.Offer(claim); });
  if (!totals.ok()) {
    return {totals.status().code(), absl::StrCat(options.file, ": ", totals.status().message())};
  }
  if (!totals->missing_parts.empty()) RETURN_IF_ERROR(CheckChunkSum(*totals, devices));
  for (const auto& [rank, claim] : sample.picked()) {
    ASSIGN_OR_RETURN(const Count count, Recount(claim, devices));
    if (count == claim.count) continue;
    return absl::DataLossError(absl::StrCat(claim.name, " is WRONG: it claims ",
                                            claim.count.ToString(), ", but has ",
                                            count.ToString()));
  }
  PrintFindings(options, *totals, sample);
  return absl::OkStatus();
}

}  // namespace nqueens
