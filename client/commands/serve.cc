#include <csignal>

#include "absl/time/clock.h"
#include "client/commands/commands.h"
#include "client/commands/referee.h"
#include "client/machine.h"
#include "client/remote/own_token.h"
#include "client/remote/secrets.h"
#include "client/shortages.h"
#include "client/signals.h"
#include "client/web/site.h"
#include "server/coordinator.h"
#include "server/limits.h"
#include "server/rpc/rpc_server.h"
#include "spdlog/spdlog.h"

namespace nqueens {

// Ports come before the database, so that a refusal leaves no file behind.
absl::Status RunServe(const Options& options) {
  const ServeOptions& serve = options.serve;
  ASSIGN_OR_RETURN(Access access, ReadAccess(serve));
  ASSIGN_OR_RETURN(Address address, Address::Parse(serve.listen));
  RETURN_IF_ERROR(CheckExposure(address, access, serve.insecure));
  ASSIGN_OR_RETURN(std::unique_ptr<Listener> listener,
                   Listener::Bind(address.host, address.port, kMaxConnections));
  address.port = listener->port();
  RETURN_IF_ERROR(RequireRoomForThreads(serve.http.empty() ? 0 : Site::kThreads));
  std::unique_ptr<Site> bound_site;
  if (!serve.http.empty()) {
    ASSIGN_OR_RETURN(bound_site, Site::Bind(serve, access));
  }
  CatchStopSignals();
  std::unique_ptr<TokenFiles> own_token;
  if (!access.has_tokens() && !serve.insecure) {
    ASSIGN_OR_RETURN(own_token, TokenFiles::Make(*listener));
    access.operator_token = own_token->token();
  }
  std::signal(SIGPIPE, SIG_IGN);  // A vanished browser is no fault.
  ASSIGN_OR_RETURN(
      const auto coordinator,
      Coordinator::Open(options.database, {.lease_seconds = serve.lease_seconds, .tag_of = TagOf}));
  ASSIGN_OR_RETURN(const auto server, RpcServer::Start(*coordinator, std::move(listener), access));
  const std::unique_ptr<Site> site = std::move(bound_site);  // It must end before the server.
  if (site) {
    site->Start(CampaignClient(std::make_shared<const Connection>(server->ConnectInProcess())),
                access);
    spdlog::info("status page at {}",
                 site->url() + (own_token ? "/?token=" + own_token->token() : ""));
  }
  spdlog::info("listening on {}", address.ToString());
  Referee referee(*coordinator, server->ConnectInProcess());
  while (!WasAskedToStop()) {
    referee.Tend();
    RETURN_IF_ERROR(coordinator->health());
    absl::SleepFor(absl::Milliseconds(50));
  }
  spdlog::info("stopping");
  return absl::OkStatus();
}

}  // namespace nqueens
