#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/commands/commands.h"
#include "client/commands/referee.h"
#include "client/options/choices.h"
#include "client/output/answer_list.h"
#include "client/output/format.h"
#include "client/output/progress.h"
#include "client/output/views.h"
#include "client/remote/campaign_client.h"
#include "client/signals.h"
#include "client/version.h"
#include "kernels/methods.h"
#include "kernels/runtime/host.h"
#include "kernels/runtime/local_run.h"
#include "proto/convert.h"
#include "server/coordinator.h"
#include "server/limits.h"
#include "server/rpc/rpc_server.h"
#include "spdlog/spdlog.h"
#include "worker/self_test.h"
#include "worker/worker.h"

namespace nqueens {
namespace {

constexpr double kLongCountSeconds = 60;

// The latest campaign for the problem that has, or may yet have, an answer; or else a new one.
absl::StatusOr<v1::Campaign> FindOrSubmit(const CampaignClient& client, const Problem& problem,
                                          const Options& options) {
  ASSIGN_OR_RETURN(const std::vector<v1::Campaign> campaigns, client.ListCampaigns());
  const auto earlier =
      std::find_if(campaigns.rbegin(), campaigns.rend(), [&](const auto& campaign) {
        const absl::StatusOr<Problem> asked = FromMessage(campaign.problem());
        return asked.ok() && MayResume(options, problem, *asked) &&
               campaign.state() != v1::CAMPAIGN_STATE_CANCELLED;
      });
  if (earlier != campaigns.rend()) {
    return earlier->state() == v1::CAMPAIGN_STATE_DONE ? *earlier : client.Resume(earlier->id());
  }
  v1::SubmitCampaignRequest request;
  *request.mutable_problem() = ToMessage(problem);
  request.set_verify_percent(options.verify_percent.value_or(0));
  return client.Submit(request);
}

absl::Status ShowProgress(const CampaignClient& client, int64_t id, const Worker& worker,
                          Referee& referee, const Options& options) {
  ProgressBar bar(options.progress_as_json);
  bool needs_hint = options.database.empty() && !options.progress_as_json;
  return client
      .Watch(id, 0.1,
             [&](const v1::Campaign& campaign) {
               if (needs_hint && std::max(campaign.eta_seconds(), campaign.elapsed_seconds()) >
                                     kLongCountSeconds) {
                 bar.Say("This is a long count. To make it resumable, run it with --db FILE.");
                 needs_hint = false;
               }
               if (campaign.elapsed_seconds() > 0.3) bar.Show(campaign);
               referee.Tend();
               // No other worker will come.
               return !WasAskedToStop() && IsFit(worker, options.how) && !worker.IsQuarantined();
             })
      .status();
}

// Returns the campaign once it has ended.
absl::StatusOr<v1::Campaign> CountAsCampaign(Problem problem, const Options& options) {
  ASSIGN_OR_RETURN(const HowOptions how, SparingGpus(options.how, problem));
  ASSIGN_OR_RETURN(std::vector<Device> devices, ChooseDevices(how));
  problem = SuitedTo(devices, options, problem);
  RETURN_IF_ERROR(DevicesFor(problem, options.how.kernel, devices).status());
  spdlog::set_level(spdlog::level::err);
  CatchStopSignals();
  ASSIGN_OR_RETURN(const auto coordinator,
                   Coordinator::Open(options.database, {.reclaim_leases = true}));
  ASSIGN_OR_RETURN(const auto server, RpcServer::Start(*coordinator));
  const auto connection = std::make_shared<const Connection>(server->ConnectInProcess());
  const CampaignClient client(connection);
  ASSIGN_OR_RETURN(v1::Campaign campaign, FindOrSubmit(client, problem, options));
  ASSIGN_OR_RETURN(const Problem stored, FromMessage(campaign.problem()));
  ASSIGN_OR_RETURN(devices, DevicesFor(stored, options.how.kernel, devices));

  const bool is_resumable = !options.database.empty();
  const bool is_named = !options.worker_name.empty();
  Worker worker(*connection, std::move(devices),
                {is_named ? options.worker_name : kLocalName, BuildName(), campaign.id(),
                 is_named ? "" : HostName()});
  Referee referee(*coordinator, *connection);
  RETURN_IF_ERROR(ShowProgress(client, campaign.id(), worker, referee, options));
  const absl::Status worked = worker.Finish(GraceOfStop(is_resumable ? options.grace_seconds : 0));
  ASSIGN_OR_RETURN(campaign, client.Get(campaign.id()));
  if (HasEnded(campaign.state())) return campaign;
  RETURN_IF_ERROR(worked);
  if (worker.IsQuarantined()) {
    return absl::DataLossError(absl::StrCat(
        "this machine is quarantined for a wrong count",
        is_resumable
            ? "; go on with another, or mend it, `serve` the database and use `quarantine --lift`"
            : ""));
  }
  return absl::CancelledError(
      absl::StrCat("stopped at ", FormatProgress(campaign.progress()),
                   is_resumable ? "; run the same command to resume"
                                : "; with --db FILE, a count resumes where it stopped"));
}

// A coordinator would take longer to start than most boards of a long list take to count.
absl::StatusOr<v1::Campaign> CountDirectly(const Problem& asked, const std::vector<Device>& all,
                                           const Options& options) {
  const Problem problem = SuitedTo(all, options, asked);
  ASSIGN_OR_RETURN(const std::vector<Device> devices, DevicesFor(problem, options.how.kernel, all));
  ASSIGN_OR_RETURN(std::vector<LocalPart> parts, WholePartsOf(problem));
  ProgressBar bar(options.progress_as_json);
  std::vector<Count> so_far(parts.size());
  const auto record = [&](const LocalResult& result) {
    so_far[result.part] += result.progress.count;
    bar.Show(problem, SolutionsIn(problem, so_far), result.share_done);
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(
      const std::vector<Count> sums,
      RunLocally(std::move(parts), devices, {record, WasAskedToStop, absl::Seconds(1)}));
  ASSIGN_OR_RETURN(const Answer answer, Conclude(problem, sums));
  return FinishedCampaign(problem, answer);
}

bool NeedsCampaign(const Options& options) {
  return !options.database.empty() || options.verify_percent;
}

// A constrained board that takes under a second is counted directly, unless the flags ask for
// something that only a campaign has.
absl::StatusOr<v1::Campaign> CountOne(const Problem& problem, const Options& options) {
  if (problem.blocked.empty() || NeedsCampaign(options) || options.json ||
      options.progress_as_json || !(options.how.gpus.empty() || options.how.gpus == "none") ||
      options.how.emulated_gpus > 0 || options.how.threads == 0) {
    return CountAsCampaign(problem, options);
  }
  ASSIGN_OR_RETURN(const std::shared_ptr<const Planner> planner, MakePlanner(problem));
  if (planner->Weigh(planner->Whole()) > 1) return CountAsCampaign(problem, options);
  HowOptions how = options.how;
  how.gpus = "none";
  ASSIGN_OR_RETURN(const std::vector<Device> cpu, ChooseDevices(how));
  for (const Problem& part : PartsOf(SuitedTo(cpu, options, problem))) {
    RETURN_IF_ERROR(TestKernel(cpu.front(), *cpu.front().BestFor(part), Depth::kQuick));
  }
  CatchStopSignals();
  return CountDirectly(problem, cpu, options);
}

// A line each; for a range, as in a b-file of the OEIS.
absl::Status CountSeveral(const std::vector<Question>& questions, const Options& options) {
  const bool is_direct = !NeedsCampaign(options);
  std::vector<Device> devices;
  if (is_direct) {
    ASSIGN_OR_RETURN(devices, ChooseTestedDevices(options.how));
  }
  AnswerList answers(options.json, true);
  for (const auto& [board, problem] : questions) {
    ASSIGN_OR_RETURN(const v1::Campaign campaign, is_direct
                                                      ? CountDirectly(problem, devices, options)
                                                      : CountAsCampaign(problem, options));
    RETURN_IF_ERROR(CheckOutcome(campaign));
    const std::string count =
        campaign.by_column().empty() ? campaign.count() : absl::StrJoin(campaign.by_column(), " ");
    answers.Add(options.json          ? ToJson(campaign).ToString()
                : options.what.last_n ? absl::StrCat(board.n, " ", count)
                                      : count);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status RunCount(const Options& options) {
  RETURN_IF_ERROR(CheckText("--name", options.worker_name, kMaxNameBytes));
  if (options.shard) return RunShard(options);
  ASSIGN_OR_RETURN(const std::vector<Question> questions,
                   ChooseQuestions(options.what, options.how.kernel));
  if (questions.size() > 1 || options.what.last_n) return CountSeveral(questions, options);
  ASSIGN_OR_RETURN(const v1::Campaign campaign, CountOne(questions.front().problem, options));
  return PrintOutcome(campaign, options.json);
}

}  // namespace nqueens
