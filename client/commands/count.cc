#include <algorithm>

#include "absl/strings/str_cat.h"
#include "client/commands/commands.h"
#include "client/commands/referee.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/progress.h"
#include "client/remote/campaign_client.h"
#include "client/signals.h"
#include "client/version.h"
#include "proto/convert.h"
#include "server/coordinator.h"
#include "server/limits.h"
#include "server/rpc/rpc_server.h"
#include "spdlog/spdlog.h"
#include "worker/host.h"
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
               return !WasAskedToStop() && worker.IsRunning() && !worker.IsQuarantined();
             })
      .status();
}

}  // namespace

absl::Status RunCount(const Options& options) {
  RETURN_IF_ERROR(CheckText("--name", options.worker_name, kMaxNameBytes));
  if (options.shard) return RunShard(options);
  ASSIGN_OR_RETURN(Problem problem, ChooseProblem(options.what, options.how.kernel));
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
  const absl::Status worked = worker.Finish();
  ASSIGN_OR_RETURN(campaign, client.Get(campaign.id()));
  if (HasEnded(campaign.state())) return PrintOutcome(campaign, options.json);
  RETURN_IF_ERROR(worked);
  if (worker.IsQuarantined()) {
    return absl::DataLossError(absl::StrCat(
        "this machine is quarantined for a wrong count",
        is_resumable
            ? "; go on with another, or mend it, `serve` the database and use `quarantine --lift`"
            : ""));
  }
  return absl::CancelledError(
      absl::StrCat("stopped at ", FormatPercent(campaign.progress()),
                   is_resumable ? "; run the same command to resume"
                                : "; with --db FILE, a count resumes where it stopped"));
}

}  // namespace nqueens
