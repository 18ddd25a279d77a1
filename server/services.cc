#include "server/services.h"

#include "nqueens/v1/campaign_service.grpc.pb.h"
#include "nqueens/v1/work_service.grpc.pb.h"
#include "proto/convert.h"
#include "proto/rpc.h"

namespace nqueens {
namespace {

using Context = grpc::ServerContext;

template <typename Message>
grpc::Status Reply(absl::StatusOr<Message> answer, Message* response) {
  if (answer.ok()) *response = *std::move(answer);
  return ToRpc(answer.status());
}

// Answers with what a method of the scheduler makes of the arguments.
template <typename Message, typename Method, typename... Arguments>
grpc::Status Ask(Coordinator& coordinator, Message* response, Method method,
                 const Arguments&... arguments) {
  return Reply(
      coordinator.Transact([&](Scheduler& scheduler) { return (scheduler.*method)(arguments...); }),
      response);
}

class CampaignHandlers final : public v1::CampaignService::Service {
 public:
  CampaignHandlers(Coordinator& coordinator, const std::atomic<bool>& closing)
      : coordinator_(coordinator), closing_(closing) {}

  grpc::Status SubmitCampaign(Context* /*context*/, const v1::SubmitCampaignRequest* request,
                              v1::SubmitCampaignResponse* response) override {
    return Ask(coordinator_, response->mutable_campaign(), &Scheduler::Submit, *request);
  }

  grpc::Status GetCampaign(Context* /*context*/, const v1::GetCampaignRequest* request,
                           v1::GetCampaignResponse* response) override {
    return Ask(coordinator_, response->mutable_campaign(), &Scheduler::Get, request->id());
  }

  grpc::Status ListCampaigns(Context* /*context*/, const v1::ListCampaignsRequest* request,
                             v1::ListCampaignsResponse* response) override {
    return Ask(coordinator_, response, &Scheduler::ListCampaigns, *request);
  }

  grpc::Status WatchCampaign(Context* context, const v1::WatchCampaignRequest* request,
                             grpc::ServerWriter<v1::WatchCampaignResponse>* stream) override {
    const double interval = request->interval_seconds() == 0 ? 1 : request->interval_seconds();
    if (!(interval >= 0.1 && interval <= 3600)) {
      return {grpc::INVALID_ARGUMENT, "the interval must be from 0.1 to 3600 seconds"};
    }
    v1::WatchCampaignResponse update;
    for (absl::Time due = absl::InfinitePast(); !context->IsCancelled();) {
      if (closing_) return {grpc::UNAVAILABLE, "the coordinator is shutting down"};
      const v1::CampaignState earlier = update.campaign().state();
      grpc::Status status =
          Ask(coordinator_, update.mutable_campaign(), &Scheduler::Get, request->id());
      if (!status.ok()) return status;
      const v1::CampaignState state = update.campaign().state();
      if (state != earlier || absl::Now() >= due) {
        if (!stream->Write(update) || HasEnded(state)) break;
        due = absl::Now() + absl::Seconds(interval);
      }
      coordinator_.AwaitChange(request->id(), state,
                               std::min(due - absl::Now(), absl::Milliseconds(250)));
    }
    return grpc::Status::OK;
  }

  grpc::Status PauseCampaign(Context* /*context*/, const v1::PauseCampaignRequest* request,
                             v1::PauseCampaignResponse* response) override {
    return Ask(coordinator_, response->mutable_campaign(), &Scheduler::ChangeState, request->id(),
               v1::CAMPAIGN_STATE_PAUSED);
  }

  grpc::Status ResumeCampaign(Context* /*context*/, const v1::ResumeCampaignRequest* request,
                              v1::ResumeCampaignResponse* response) override {
    return Ask(coordinator_, response->mutable_campaign(), &Scheduler::ChangeState, request->id(),
               v1::CAMPAIGN_STATE_RUNNING);
  }

  grpc::Status CancelCampaign(Context* /*context*/, const v1::CancelCampaignRequest* request,
                              v1::CancelCampaignResponse* response) override {
    return Ask(coordinator_, response->mutable_campaign(), &Scheduler::ChangeState, request->id(),
               v1::CAMPAIGN_STATE_CANCELLED);
  }

  grpc::Status ListWorkers(Context* /*context*/, const v1::ListWorkersRequest* request,
                           v1::ListWorkersResponse* response) override {
    return Ask(coordinator_, response, &Scheduler::ListWorkers, *request);
  }

 private:
  Coordinator& coordinator_;
  const std::atomic<bool>& closing_;
};

class WorkHandlers final : public v1::WorkService::Service {
 public:
  explicit WorkHandlers(Coordinator& coordinator) : coordinator_(coordinator) {}

  grpc::Status Lease(Context* /*context*/, const v1::LeaseRequest* request,
                     v1::LeaseResponse* response) override {
    return Ask(coordinator_, response, &Scheduler::Lease, *request);
  }

  grpc::Status Heartbeat(Context* /*context*/, const v1::HeartbeatRequest* request,
                         v1::HeartbeatResponse* response) override {
    return Ask(coordinator_, response, &Scheduler::Heartbeat, *request);
  }

  grpc::Status Report(Context* /*context*/, const v1::ReportRequest* request,
                      v1::ReportResponse* response) override {
    return Reply(coordinator_.Report(*request), response);
  }

  grpc::Status Leave(Context* /*context*/, const v1::LeaveRequest* request,
                     v1::LeaveResponse* response) override {
    return Ask(coordinator_, response, &Scheduler::Leave, *request);
  }

 private:
  Coordinator& coordinator_;
};

}  // namespace

std::vector<std::unique_ptr<grpc::Service>> MakeServices(Coordinator& coordinator,
                                                         const std::atomic<bool>& closing) {
  std::vector<std::unique_ptr<grpc::Service>> services;
  services.push_back(std::make_unique<CampaignHandlers>(coordinator, closing));
  services.push_back(std::make_unique<WorkHandlers>(coordinator));
  return services;
}

}  // namespace nqueens
