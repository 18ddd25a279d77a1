// count --shard.
#include <iostream>

#include "absl/strings/str_cat.h"
#include "client/commands/commands.h"
#include "client/ledgers/shard_file.h"
#include "client/options/choices.h"
#include "client/output/json.h"
#include "client/output/progress.h"
#include "client/signals.h"
#include "client/version.h"
#include "kernels/base/status_macros.h"
#include "kernels/runtime/local_run.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

v1::Result ResultOf(const LocalResult& local, const Options& options) {
  v1::Result result;
  result.set_part(static_cast<int>(local.part));
  *result.mutable_work() = ToMessage(local.progress.done);
  if (!local.progress.subtotals.empty())
    *result.mutable_subtotals() = ToMessage(local.progress.subtotals);
  result.set_standing(v1::STANDING_UNCHECKED);
  v1::Run& run = *result.mutable_run();
  run.set_count(local.progress.count.ToString());
  run.set_kernel(local.kernel.name);
  run.set_seconds(local.progress.seconds);
  run.mutable_worker()->set_name(options.worker_name.empty() ? kLocalName : options.worker_name);
  run.mutable_worker()->set_device(local.device.name);
  run.mutable_worker()->set_build(BuildName());
  return result;
}

// Returns the sums of the parts.
absl::StatusOr<std::vector<Count>> CountWhatIsLeft(const Problem& problem,
                                                   const std::vector<Device>& devices,
                                                   ShardFile& file, const Options& options) {
  ASSIGN_OR_RETURN(std::vector<LocalPart> parts, WholePartsOf(problem));
  const std::optional<Totals>& earlier = file.earlier();
  std::vector<Count> sums = earlier ? earlier->sums : std::vector<Count>(parts.size());
  Weight whole = 0;
  for (size_t i = 0; i < parts.size(); ++i) {
    const Spans shard = ShardOf(*parts[i].planner, options.shard->index, options.shard->parts);
    const Spans done = earlier ? earlier->covered[i] : Spans();
    parts[i].work = Subtract(shard, done);
    whole += WeighAll(*parts[i].planner, shard);
    if (!Contains(shard, done) || (earlier && earlier->has_end && !parts[i].work.empty())) {
      return absl::DataLossError(
          options.ledger +
          " is damaged: its work is not that of its shard; delete it, and count again");
    }
  }
  if (earlier && earlier->has_end) return sums;

  RETURN_IF_ERROR(file.Begin(problem));
  ProgressBar bar(options.progress_as_json);
  const double share_before = earlier && whole > 0 ? std::min(1.0, earlier->weight / whole) : 0;
  const auto record = [&](const LocalResult& result) {
    sums[result.part] += result.progress.count;
    bar.Show(problem, SolutionsIn(problem, sums), result.share_done, share_before);
    return file.Add(ResultOf(result, options));
  };
  const LocalRun run = {.record = record, .must_stop = WasAskedToStop, .grace = [&] {
                          return GraceOfStop(options.grace_seconds);
                        }};
  const absl::Status status = RunLocally(std::move(parts), devices, run).status();
  if (absl::IsCancelled(status))
    return absl::CancelledError("stopped; run the same command to resume");
  if (absl::IsDataLoss(status)) {
    return absl::DataLossError(absl::StrCat(status.message(), "; delete ", options.ledger,
                                            ", and count the shard on another machine"));
  }
  RETURN_IF_ERROR(status);
  RETURN_IF_ERROR(file.End());
  return sums;
}

}  // namespace

// Unlike a whole count, it never takes the cut that suits this machine: all shards need the same.
absl::Status RunShard(const Options& options) {
  ASSIGN_OR_RETURN(Problem problem, ChooseProblem(options.what, options.how.kernel));
  ASSIGN_OR_RETURN(const HowOptions how, SparingGpus(options.how, problem));
  ASSIGN_OR_RETURN(std::vector<Device> devices, ChooseTestedDevices(how));
  ASSIGN_OR_RETURN(const std::unique_ptr<ShardFile> file,
                   ShardFile::Open(options.ledger, *options.shard));
  if (const std::optional<Totals>& earlier = file->earlier()) {
    if (!MayResume(options, problem, earlier->problem)) {
      return absl::InvalidArgumentError(absl::StrCat(options.ledger, " is a ledger of ",
                                                     DescribeWithCut(earlier->problem),
                                                     "; name another file"));
    }
    problem = earlier->problem;
  }
  ASSIGN_OR_RETURN(devices, DevicesFor(problem, options.how.kernel, devices));
  CatchStopSignals();
  ASSIGN_OR_RETURN(const std::vector<Count> sums,
                   CountWhatIsLeft(problem, devices, *file, options));
  const std::string count = SolutionsIn(problem, sums).ToString();
  const Json json = Json()
                        .Text("problem", Describe(problem))
                        .Number("shard", options.shard->index)
                        .Number("shards", options.shard->parts)
                        .Text("count", count);
  std::cout << (options.json ? json.ToString() : count) << '\n';
  return absl::OkStatus();
}

}  // namespace nqueens
