#include "client/remote/campaign_client.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "client/remote/secrets.h"
#include "kernels/base/status_macros.h"
#include "nqueens/v1/campaign_service.grpc.pb.h"
#include "proto/convert.h"
#include "proto/rpc.h"

namespace nqueens {
namespace {

using Stub = v1::CampaignService::Stub;

template <typename Request, typename Response>
using Rpc = std::unique_ptr<grpc::ClientAsyncResponseReader<Response>> (Stub::*)(
    grpc::ClientContext*, const Request&, grpc::CompletionQueue*);

absl::Status Explain(const Connection& connection, absl::Status status) {
  const bool is_ours = absl::StartsWith(status.message(), "the coordinator");
  if (is_ours || !(absl::IsUnavailable(status) || absl::IsDeadlineExceeded(status))) return status;
  const auto mentions = [&](const char* word) { return absl::StrContains(status.message(), word); };
  if (mentions("andshake") || mentions("Peer name") || mentions("Socket closed")) {
    return absl::UnavailableError(absl::StrCat(
        "no coordinator answers at ", connection.address(),
        ", or it hung up; if it uses TLS, --tls-ca must hold a certificate for that host name"));
  }
  return absl::UnavailableError(
      absl::StrCat("no coordinator answers at ", connection.address(),
                   "; start one with `nqueens serve --db FILE`, or name it with --server"));
}

template <typename Request, typename Response>
absl::StatusOr<Response> Call(const Connection& connection, Rpc<Request, Response> rpc,
                              const Request& request, absl::Duration timeout = absl::Seconds(15)) {
  Response response;
  RETURN_IF_ERROR(Explain(connection, connection.Call(rpc, request, response, timeout)));
  return response;
}

template <typename Request, typename Response>
absl::StatusOr<v1::Campaign> CallWithId(const Connection& connection, Rpc<Request, Response> rpc,
                                        int64_t id) {
  Request request;
  request.set_id(id);
  ASSIGN_OR_RETURN(const Response response, Call(connection, rpc, request));
  return response.campaign();
}

template <typename Item, typename Request, typename Response, typename Items>
absl::StatusOr<std::vector<Item>> CallForAllPages(const Connection& connection,
                                                  Rpc<Request, Response> rpc, Items items_of) {
  std::vector<Item> items;
  Request request;
  do {
    ASSIGN_OR_RETURN(const Response page, Call(connection, rpc, request));
    items.insert(items.end(), items_of(page).begin(), items_of(page).end());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return items;
}

}  // namespace

bool AreOne(const v1::Campaign& first, const v1::Campaign& second) {
  return first.uid() == second.uid() &&
         first.problem().SerializeAsString() == second.problem().SerializeAsString();
}

absl::Status Replaced(int64_t id) {
  return absl::AbortedError(absl::StrCat(
      "campaign ", id,
      " is gone: the coordinator now has another database, such as a backup from before it was "
      "submitted"));
}

absl::StatusOr<CampaignClient> CampaignClient::To(const ServerOptions& options) {
  ASSIGN_OR_RETURN(std::shared_ptr<const Connection> connection, Connect(options));
  return CampaignClient(std::move(connection));
}

absl::StatusOr<v1::Campaign> CampaignClient::Submit(
    const v1::SubmitCampaignRequest& request) const {
  ASSIGN_OR_RETURN(const auto response, Call(*connection_, &Stub::AsyncSubmitCampaign, request));
  return response.campaign();
}

absl::Status CampaignClient::Import(const v1::ImportResultsRequest& request) const {
  return Call(*connection_, &Stub::AsyncImportResults, request, absl::Minutes(5)).status();
}

absl::StatusOr<v1::Campaign> CampaignClient::Get(int64_t id) const {
  return CallWithId(*connection_, &Stub::AsyncGetCampaign, id);
}

absl::StatusOr<v1::Campaign> CampaignClient::Pause(int64_t id) const {
  return CallWithId(*connection_, &Stub::AsyncPauseCampaign, id);
}

absl::StatusOr<v1::Campaign> CampaignClient::Resume(int64_t id) const {
  return CallWithId(*connection_, &Stub::AsyncResumeCampaign, id);
}

absl::StatusOr<v1::Campaign> CampaignClient::Cancel(int64_t id) const {
  return CallWithId(*connection_, &Stub::AsyncCancelCampaign, id);
}

absl::StatusOr<std::vector<v1::Campaign>> CampaignClient::ListCampaigns() const {
  return CallForAllPages<v1::Campaign>(
      *connection_, &Stub::AsyncListCampaigns,
      [](const auto& page) -> const auto& { return page.campaigns(); });
}

absl::StatusOr<std::vector<v1::Worker>> CampaignClient::ListWorkers() const {
  return CallForAllPages<v1::Worker>(
      *connection_, &Stub::AsyncListWorkers,
      [](const auto& page) -> const auto& { return page.workers(); });
}

absl::StatusOr<std::vector<v1::Worker>> CampaignClient::SetQuarantine(const std::string& worker,
                                                                      bool lift) const {
  v1::SetQuarantineRequest request;
  request.set_worker(worker);
  request.set_lift(lift);
  ASSIGN_OR_RETURN(const auto response, Call(*connection_, &Stub::AsyncSetQuarantine, request));
  return std::vector(response.workers().begin(), response.workers().end());
}

// A real call shows more than the health service: that the scheduler and the store are sound. A
// probe needs no token, since a refusal is an answer too.
absl::Status CampaignClient::CheckHealth() const {
  const absl::Status status = Get(0).status();
  return absl::IsNotFound(status) || absl::IsUnauthenticated(status) ? absl::OkStatus() : status;
}

absl::Status CampaignClient::VisitResults(
    int64_t id, const std::function<absl::Status(const v1::Result&)>& visit, int64_t after) const {
  v1::ListResultsRequest request;
  request.set_page_token(absl::StrCat(after));
  request.set_campaign_id(id);
  do {
    ASSIGN_OR_RETURN(const auto page, Call(*connection_, &Stub::AsyncListResults, request));
    for (const v1::Result& result : page.results()) RETURN_IF_ERROR(visit(result));
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return absl::OkStatus();
}

absl::Status CampaignClient::Backup(
    const std::function<absl::Status(const std::string&)>& write) const {
  RETURN_IF_ERROR(CheckHealth());
  Stub stub(connection_->channel());
  const auto context = connection_->NewContext();
  const auto stream = stub.Backup(context.get(), {});
  for (v1::BackupResponse piece; stream->Read(&piece);) RETURN_IF_ERROR(write(piece.data()));
  return Explain(*connection_, FromRpc(stream->Finish()));
}

absl::StatusOr<v1::Campaign> CampaignClient::Watch(int64_t id, double interval_seconds,
                                                   const Visitor& visit) const {
  v1::WatchCampaignRequest request;
  request.set_id(id);
  request.set_interval_seconds(interval_seconds);
  Stub stub(connection_->channel());
  const auto context = connection_->NewContext();
  const auto stream = stub.WatchCampaign(context.get(), request);
  for (v1::WatchCampaignResponse update; stream->Read(&update);) {
    if (visit(update.campaign()) && !HasEnded(update.campaign().state())) continue;
    context->TryCancel();
    return update.campaign();
  }
  RETURN_IF_ERROR(Explain(*connection_, FromRpc(stream->Finish())));
  return absl::UnavailableError("the coordinator ended the stream early");
}

absl::StatusOr<v1::Campaign> CampaignClient::Follow(
    int64_t id, double interval_seconds, const Visitor& visit,
    const std::function<void(const std::string&)>& say) const {
  ASSIGN_OR_RETURN(const v1::Campaign first, Get(id));
  for (bool is_connected = true;; absl::SleepFor(absl::Milliseconds(250))) {
    absl::StatusOr<v1::Campaign> last =
        Watch(id, interval_seconds, [&](const v1::Campaign& update) {
          is_connected = true;
          return AreOne(first, update) && visit(update);
        });
    if (last.ok() ? !AreOne(first, *last) : absl::IsNotFound(last.status())) return Replaced(id);
    // Only a call with one answer looks for the token of a coordinator that has restarted.
    const bool has_new_token =
        absl::IsUnauthenticated(last.status()) && !absl::IsUnauthenticated(Get(id).status());
    if (!IsTransient(last.status()) && !has_new_token) return last;
    if (std::exchange(is_connected, false)) {
      say(absl::StrCat("Lost the coordinator at ", connection_->address(), "; waiting for it."));
    }
  }
}

}  // namespace nqueens
