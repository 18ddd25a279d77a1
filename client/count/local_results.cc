#include "client/count/local_results.h"

#include <algorithm>
#include <numeric>
#include <random>

#include "absl/strings/str_cat.h"
#include "client/machine.h"
#include "client/output/views.h"
#include "client/signals.h"
#include "client/version.h"
#include "kernels/base/status_macros.h"
#include "ledger/origin.h"
#include "ledger/recount.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

v1::Run RunOf(const LocalTake& take, const std::string& name) {
  v1::Run run;
  run.set_count(take.progress.count.ToString());
  run.set_kernel(take.kernel->name);
  run.set_seconds(take.progress.seconds);
  run.set_ended_at(DateText(absl::ToUnixSeconds(absl::Now())));
  run.set_cpu_seconds(take.progress.cpu_seconds);
  run.set_card_seconds(take.progress.card_seconds);
  v1::WorkerIdentity& worker = *run.mutable_worker();
  worker.set_machine(MachineTag());
  worker.set_name(name.empty() ? kLocalName : name);
  NoteDevice(*take.device, worker);
  worker.set_build(BuildName());
  return run;
}

}  // namespace

v1::Result ResultOf(const LocalResult& local, const std::string& name) {
  v1::Result result;
  result.set_part(static_cast<int>(local.part));
  *result.mutable_work() = ToMessage(local.progress.done);
  if (!local.progress.subtotals.empty())
    *result.mutable_subtotals() = ToMessage(local.progress.subtotals);
  *result.mutable_run() = RunOf(local, name);
  if (local.check) *result.add_checks() = RunOf(*local.check, name);
  result.set_standing(!local.check         ? v1::STANDING_UNCHECKED
                      : local.IsDisputed() ? v1::STANDING_CHECKING
                                           : v1::STANDING_CONFIRMED);
  return result;
}

absl::Status RefuseDisputes(const std::vector<v1::Result>& results) {
  const auto disputed = std::ranges::find(results, v1::STANDING_CHECKING, &v1::Result::standing);
  if (disputed == results.end()) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat("two counts of result ", disputed->id(), " DIFFER"));
}

absl::Status CheckStoredResults(ShardFile& file, const std::vector<LocalPart>& parts, double share,
                                std::vector<Device> devices, const std::string& name) {
  constexpr double kSaveSeconds = 60;
  const std::optional<Totals> earlier = file.earlier();
  if (!earlier) return absl::OkStatus();
  // A kernel that was chosen for the count is no check on it.
  for (Device& device : devices) device.Choose("");
  std::vector<Claim> unchecked;
  Weight missing = share * earlier->weight;
  for (int64_t place = 0; const v1::Result& result : file.results()) {
    const LocalPart& part = parts[result.part()];
    ASSIGN_OR_RETURN(const Spans work, FromMessage(result.work(), *part.planner));
    if (result.standing() == v1::STANDING_CONFIRMED) {
      missing -= WeighAll(*part.planner, work);
    } else {
      const Count count = Count::Parse(result.run().count()).value_or(Count());
      ASSIGN_OR_RETURN(const Subtotals subtotals, FromMessage(result.subtotals(), count));
      unchecked.push_back(
          {"", part.problem, part.planner, work, count, result.run().kernel(), place, subtotals});
    }
    ++place;
  }
  std::ranges::shuffle(unchecked, std::mt19937(std::random_device()()));
  absl::Status status;
  bool is_unsaved = false;
  absl::Time saved = SteadyNow();
  for (const Claim& claim : unchecked) {
    if (missing <= 0 && share < 1) break;
    const absl::StatusOr<LocalTake> found =
        Recount(claim, {devices, [](const Problem&, double) {}, WasAskedToStop});
    if (status = found.status(); !status.ok()) break;
    v1::Result& result = file.results()[claim.id];
    *result.add_checks() = RunOf(*found, name);
    if (!FaultIn({claim}, found->progress).empty()) {
      result.set_standing(v1::STANDING_CHECKING);
      RETURN_IF_ERROR(file.Rewrite(RunningCampaign(earlier->problem, Count()), false));
      return RefuseDisputes(file.results());
    }
    result.set_standing(v1::STANDING_CONFIRMED);
    missing -= WeighAll(*claim.planner, claim.work);
    is_unsaved = SecondsSince(saved) < kSaveSeconds;
    if (is_unsaved) continue;
    RETURN_IF_ERROR(file.Rewrite(earlier->campaign, earlier->has_end));
    saved = SteadyNow();
  }
  if (is_unsaved) RETURN_IF_ERROR(file.Rewrite(earlier->campaign, earlier->has_end));
  return status;
}

}  // namespace nqueens
