#include "server/add_up.h"

#include "absl/strings/str_cat.h"
#include "kernels/answer.h"
#include "kernels/base/status_macros.h"
#include "kernels/methods.h"
#include "kernels/runtime/coverage.h"

namespace nqueens {
namespace {

constexpr int64_t kResultsAtOnce = 1000;

struct PartTotal {
  Coverage coverage;
  Count sum;
  bool is_borne_out = true;
};

absl::Status Cover(std::vector<PartTotal>& totals, int part, const Spans& spans) {
  const auto add = [&](const Span& span) {
    return span.begin < span.end && totals[part].coverage.Add(span);
  };
  if (part >= 0 && part < std::ssize(totals) && std::ranges::all_of(spans, add))
    return absl::OkStatus();
  return absl::DataLossError("some of its work is stored twice");
}

// A file that a crash may have mixed is refused, and left as it was, unless all of it adds up.
absl::Status RefuseMixedFile(Store& store, const Snapshot& snapshot) {
  for (const CampaignRecord& campaign : snapshot.campaigns) {
    if (campaign.state == v1::CAMPAIGN_STATE_CANCELLED) continue;
    const absl::StatusOr<std::vector<Count>> sums = AddUpResults(store, campaign, snapshot.batches);
    RETURN_IF_ERROR(sums.status());
    if (*sums != campaign.sums) return absl::DataLossError("its sums are not those of its results");
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<WorkTable> LoadWork(Store& store) {
  const auto load = [&]() -> absl::StatusOr<WorkTable> {
    ASSIGN_OR_RETURN(const Snapshot snapshot, store.Load());
    ASSIGN_OR_RETURN(WorkTable work, WorkTable::Restore(snapshot));
    if (!store.doubt().empty()) RETURN_IF_ERROR(RefuseMixedFile(store, snapshot));
    return work;
  };
  absl::StatusOr<WorkTable> work = load();
  if (!absl::IsDataLoss(work.status()) || store.doubt().empty()) return work;
  return absl::DataLossError("its rows contradict each other; " + store.doubt());
}

absl::StatusOr<std::vector<Count>> AddUpResults(Store& store, const CampaignRecord& campaign,
                                                std::span<const BatchRecord> unfinished) {
  const std::vector<Problem> parts = PartsOf(campaign.problem);
  std::vector<PartTotal> totals(parts.size());
  for (ResultId after = kNoResult;;) {
    ASSIGN_OR_RETURN(const std::vector<ResultRecord> results,
                     store.ListCounting(campaign.id, after, kResultsAtOnce));
    if (results.empty()) break;
    for (const ResultRecord& result : results) {
      RETURN_IF_ERROR(Cover(totals, result.part, result.spans));
      PartTotal& total = totals[result.part];
      total.sum += result.run.count;
      total.is_borne_out &= SumOf(result.subtotals) == result.run.count;
    }
    after = results.back().id;
  }
  for (const BatchRecord& batch : unfinished) {
    if (batch.campaign == campaign.id && batch.checked == kNoResult)
      RETURN_IF_ERROR(Cover(totals, batch.part, batch.spans));
  }
  std::vector<Count> sums;
  for (size_t part = 0; part < parts.size(); ++part) {
    const PartTotal& total = totals[part];
    ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(parts[part]));
    if (total.coverage.spans() != Spans{planner->Whole()})
      return absl::DataLossError("its stored results do not cover its work");
    // Where a cut has no subtotals, a count that was turned into 0 would pass for borne out.
    if (total.sum != campaign.sums.at(part) && !(total.is_borne_out && HasUnits(parts[part].cut))) {
      return absl::DataLossError(absl::StrCat("its stored results make ", total.sum.ToString(),
                                              ", but its stored sum is ",
                                              campaign.sums[part].ToString()));
    }
    sums.push_back(total.sum);
  }
  return sums;
}

}  // namespace nqueens
