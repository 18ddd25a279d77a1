#include "client/count/campaign_count.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "client/commands/referee.h"
#include "client/machine.h"
#include "client/options/choices.h"
#include "client/output/format.h"
#include "client/output/progress.h"
#include "client/shortages.h"
#include "client/signals.h"
#include "kernels/runtime/host.h"
#include "ledger/origin.h"
#include "proto/convert.h"
#include "spdlog/spdlog.h"
#include "worker/worker.h"

namespace nqueens {

absl::StatusOr<std::unique_ptr<CampaignCounter>> CampaignCounter::Open(
    const Options& options, std::vector<Device> devices) {
  RETURN_IF_ERROR(RequireRoomForThreads(Worker::ThreadsFor(devices)));
  spdlog::set_level(spdlog::level::err);
  ASSIGN_OR_RETURN(auto coordinator,
                   Coordinator::Open(options.database, {.reclaim_leases = true, .tag_of = TagOf}));
  ASSIGN_OR_RETURN(auto server, RpcServer::Start(*coordinator));
  return std::unique_ptr<CampaignCounter>(
      new CampaignCounter(options, std::move(devices), std::move(coordinator), std::move(server)));
}

CampaignCounter::CampaignCounter(const Options& options, std::vector<Device> devices,
                                 std::unique_ptr<Coordinator> coordinator,
                                 std::unique_ptr<RpcServer> server)
    : options_(options),
      devices_(std::move(devices)),
      coordinator_(std::move(coordinator)),
      server_(std::move(server)),
      connection_(std::make_shared<const Connection>(server_->ConnectInProcess())),
      client_(connection_) {}

absl::StatusOr<v1::Campaign> CampaignCounter::Run(const Problem& asked) {
  const Problem problem = SuitedTo(devices_, options_, asked);
  RETURN_IF_ERROR(DevicesFor(problem, options_.how.kernel, devices_).status());
  ASSIGN_OR_RETURN(const v1::Campaign campaign, FindOrSubmit(problem));
  if (campaign.state() == v1::CAMPAIGN_STATE_DONE && !options_.verify_percent) return campaign;
  ASSIGN_OR_RETURN(const Problem stored, FromMessage(campaign.problem()));
  ASSIGN_OR_RETURN(std::vector<Device> devices, DevicesFor(stored, options_.how.kernel, devices_));
  RETURN_IF_ERROR(coordinator_->Verify(campaign.id(), options_.verify_percent));
  return Work(campaign.id(), std::move(devices));
}

// The latest campaign for the problem that has, or may yet have, an answer; or else a new one.
absl::StatusOr<v1::Campaign> CampaignCounter::FindOrSubmit(const Problem& problem) {
  ASSIGN_OR_RETURN(const std::vector<v1::Campaign> campaigns, client_.ListCampaigns());
  const auto earlier =
      std::find_if(campaigns.rbegin(), campaigns.rend(), [&](const auto& campaign) {
        const absl::StatusOr<Problem> asked = FromMessage(campaign.problem());
        return asked.ok() && MayResume(options_, problem, *asked) &&
               campaign.state() != v1::CAMPAIGN_STATE_CANCELLED;
      });
  if (earlier != campaigns.rend() && !options_.fresh) {
    return earlier->state() == v1::CAMPAIGN_STATE_DONE ? *earlier : client_.Resume(earlier->id());
  }
  // Or a fleet would later count both.
  if (earlier != campaigns.rend() && !HasEnded(earlier->state()))
    RETURN_IF_ERROR(client_.Pause(earlier->id()).status());
  v1::SubmitCampaignRequest request;
  *request.mutable_problem() = ToMessage(problem);
  return client_.Submit(request);
}

absl::StatusOr<v1::Campaign> CampaignCounter::Work(int64_t id, std::vector<Device> devices) {
  const bool is_named = !options_.worker_name.empty();
  const v1::WorkerIdentity identity = OwnIdentity(is_named ? options_.worker_name : kLocalName);
  Worker worker(*connection_, std::move(devices), {identity, id, is_named ? "" : HostName()});
  Referee referee(*coordinator_, *connection_);
  ProgressBar bar(options_.progress_as_json);
  const auto show = [&](const v1::Campaign& campaign) {
    if (campaign.elapsed_seconds() > 0.3) bar.Show(campaign);
    referee.Tend();
    // No other worker will come.
    return !WasAskedToStop() && IsFit(worker, options_.how) && !worker.IsQuarantined();
  };
  RETURN_IF_ERROR(client_.Watch(id, 0.1, show).status());
  const absl::Status worked = worker.Finish(GraceOfStop(options_.grace_seconds));
  ASSIGN_OR_RETURN(const v1::Campaign campaign, client_.Get(id));
  if (HasEnded(campaign.state())) return campaign;
  RETURN_IF_ERROR(worked);
  if (worker.IsQuarantined()) {
    return absl::DataLossError(
        "this machine is quarantined for a wrong count; go on with another, or mend it, `serve` "
        "the "
        "database and use `quarantine --lift`");
  }
  return absl::CancelledError(absl::StrCat("stopped at ", FormatProgress(campaign.progress()),
                                           "; run the same command to resume"));
}

}  // namespace nqueens
