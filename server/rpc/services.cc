#include "server/rpc/services.h"

#include "absl/cleanup/cleanup.h"
#include "absl/strings/strip.h"
#include "kernels/base/clock.h"
#include "nqueens/v1/campaign_service.grpc.pb.h"
#include "nqueens/v1/work_service.grpc.pb.h"
#include "proto/convert.h"
#include "proto/rpc.h"
#include "server/limits.h"

namespace nqueens {
namespace {

using Context = grpc::ServerContext;

template <typename Message>
grpc::Status Reply(absl::StatusOr<Message> answer, Message* response) {
  if (!answer.ok()) return ToRpc(answer.status());
  *response = *std::move(answer);
  return grpc::Status::OK;
}

// What every handler goes through.
class Gate {
 public:
  Gate(Coordinator& coordinator, const Access& access)
      : coordinator_(coordinator), access_(access) {}

 protected:
  absl::Status Admit(const Context* context, Role role) const {
    const auto found = context->client_metadata().find("authorization");
    absl::string_view token;
    if (found != context->client_metadata().end()) {
      token = absl::StripPrefix({found->second.data(), found->second.size()}, "Bearer ");
    }
    return access_.Admit({token.data(), token.size()}, role);
  }

  // Answers with what a method of the scheduler makes of the arguments.
  template <typename Message, typename Method, typename... Arguments>
  grpc::Status Ask(const Context* context, Role role, Message* response, Method method,
                   const Arguments&... arguments) {
    if (const absl::Status refusal = Admit(context, role); !refusal.ok()) return ToRpc(refusal);
    return Reply(coordinator_.Transact(
                     [&](Scheduler& scheduler) { return (scheduler.*method)(arguments...); }),
                 response);
  }

  Coordinator& coordinator_;

 private:
  const Access& access_;
};

class CampaignHandlers final : public v1::CampaignService::Service, private Gate {
 public:
  CampaignHandlers(Coordinator& coordinator, const Access& access, const std::atomic<bool>& closing)
      : Gate(coordinator, access), closing_(closing) {}

  grpc::Status SubmitCampaign(Context* context, const v1::SubmitCampaignRequest* request,
                              v1::SubmitCampaignResponse* response) override {
    return Ask(context, Role::kOperator, response->mutable_campaign(), &Scheduler::Submit,
               *request);
  }

  grpc::Status ImportResults(Context* context, const v1::ImportResultsRequest* request,
                             v1::ImportResultsResponse* response) override {
    return Ask(context, Role::kOperator, response, &Scheduler::Import, *request);
  }

  grpc::Status GetCampaign(Context* context, const v1::GetCampaignRequest* request,
                           v1::GetCampaignResponse* response) override {
    return Ask(context, Role::kWorker, response->mutable_campaign(), &Scheduler::Get,
               request->id());
  }

  grpc::Status ListCampaigns(Context* context, const v1::ListCampaignsRequest* request,
                             v1::ListCampaignsResponse* response) override {
    return Ask(context, Role::kWorker, response, &Scheduler::ListCampaigns, *request);
  }

  grpc::Status WatchCampaign(Context* context, const v1::WatchCampaignRequest* request,
                             grpc::ServerWriter<v1::WatchCampaignResponse>* stream) override {
    const double interval = request->interval_seconds() == 0 ? 1 : request->interval_seconds();
    if (!(interval >= 0.1 && interval <= 3600)) {
      return {grpc::INVALID_ARGUMENT, "the interval must be from 0.1 to 3600 seconds"};
    }
    // Each stream holds a thread, and workers need theirs.
    const absl::Cleanup leave = [this] { --watchers_; };
    if (++watchers_ > kMaxWatchers) return {grpc::RESOURCE_EXHAUSTED, "too many are watching"};
    v1::WatchCampaignResponse update;
    for (absl::Time due = absl::InfinitePast(); !context->IsCancelled();) {
      if (closing_) return {grpc::UNAVAILABLE, "the coordinator is shutting down"};
      const v1::CampaignState earlier = update.campaign().state();
      grpc::Status status =
          Ask(context, Role::kWorker, update.mutable_campaign(), &Scheduler::Get, request->id());
      if (!status.ok()) return status;
      const v1::CampaignState state = update.campaign().state();
      if (state != earlier || SteadyNow() >= due) {
        if (!stream->Write(update) || HasEnded(state)) break;
        due = SteadyNow() + absl::Seconds(interval);
      }
      coordinator_.AwaitChange(request->id(), state,
                               std::min(due - SteadyNow(), absl::Milliseconds(250)));
    }
    return grpc::Status::OK;
  }

  grpc::Status PauseCampaign(Context* context, const v1::PauseCampaignRequest* request,
                             v1::PauseCampaignResponse* response) override {
    return Ask(context, Role::kOperator, response->mutable_campaign(), &Scheduler::ChangeState,
               request->id(), v1::CAMPAIGN_STATE_PAUSED);
  }

  grpc::Status ResumeCampaign(Context* context, const v1::ResumeCampaignRequest* request,
                              v1::ResumeCampaignResponse* response) override {
    return Ask(context, Role::kOperator, response->mutable_campaign(), &Scheduler::ChangeState,
               request->id(), v1::CAMPAIGN_STATE_RUNNING);
  }

  grpc::Status CancelCampaign(Context* context, const v1::CancelCampaignRequest* request,
                              v1::CancelCampaignResponse* response) override {
    return Ask(context, Role::kOperator, response->mutable_campaign(), &Scheduler::ChangeState,
               request->id(), v1::CAMPAIGN_STATE_CANCELLED);
  }

  grpc::Status ListWorkers(Context* context, const v1::ListWorkersRequest* request,
                           v1::ListWorkersResponse* response) override {
    return Ask(context, Role::kWorker, response, &Scheduler::ListWorkers, *request);
  }

  grpc::Status SetQuarantine(Context* context, const v1::SetQuarantineRequest* request,
                             v1::SetQuarantineResponse* response) override {
    return Ask(context, Role::kOperator, response, &Scheduler::SetQuarantine, *request);
  }

  // Not for workers: it would show them the count that a check is meant to find.
  grpc::Status ListResults(Context* context, const v1::ListResultsRequest* request,
                           v1::ListResultsResponse* response) override {
    const absl::Status refusal = Admit(context, Role::kOperator);
    return refusal.ok() ? Reply(coordinator_.ListResults(*request), response) : ToRpc(refusal);
  }

  grpc::Status Backup(Context* context, const v1::BackupRequest* /*request*/,
                      grpc::ServerWriter<v1::BackupResponse>* stream) override {
    const absl::Status refusal = Admit(context, Role::kOperator);
    return ToRpc(!refusal.ok() ? refusal : coordinator_.Backup([&](const std::string& bytes) {
      v1::BackupResponse piece;
      piece.set_data(bytes);
      return !closing_ && stream->Write(piece);
    }));
  }

 private:
  const std::atomic<bool>& closing_;
  std::atomic<int> watchers_ = 0;
};

class WorkHandlers final : public v1::WorkService::Service, private Gate {
 public:
  using Gate::Gate;

  grpc::Status Lease(Context* context, const v1::LeaseRequest* request,
                     v1::LeaseResponse* response) override {
    return Ask(context, Role::kWorker, response, &Scheduler::Lease, *request);
  }

  grpc::Status Heartbeat(Context* context, const v1::HeartbeatRequest* request,
                         v1::HeartbeatResponse* response) override {
    return Ask(context, Role::kWorker, response, &Scheduler::Heartbeat, *request);
  }

  grpc::Status Report(Context* context, const v1::ReportRequest* request,
                      v1::ReportResponse* response) override {
    const absl::Status refusal = Admit(context, Role::kWorker);
    return refusal.ok() ? Reply(coordinator_.Report(*request), response) : ToRpc(refusal);
  }

  grpc::Status Leave(Context* context, const v1::LeaveRequest* request,
                     v1::LeaveResponse* response) override {
    return Ask(context, Role::kWorker, response, &Scheduler::Leave, *request);
  }
};

}  // namespace

std::vector<std::unique_ptr<grpc::Service>> MakeServices(Coordinator& coordinator,
                                                         const Access& access,
                                                         const std::atomic<bool>& closing) {
  std::vector<std::unique_ptr<grpc::Service>> services;
  services.push_back(std::make_unique<CampaignHandlers>(coordinator, access, closing));
  services.push_back(std::make_unique<WorkHandlers>(coordinator, access));
  return services;
}

}  // namespace nqueens
