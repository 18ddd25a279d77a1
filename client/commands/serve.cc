#include "absl/time/clock.h"
#include "client/address.h"
#include "client/commands.h"
#include "client/signals.h"
#include "server/coordinator.h"
#include "server/rpc_server.h"
#include "spdlog/spdlog.h"

namespace nqueens {

absl::Status RunServe(const Options& options) {
  ASSIGN_OR_RETURN(Address address, Address::Parse(options.listen));
  RETURN_IF_ERROR(address.CheckFree());
  CatchStopSignals();
  ASSIGN_OR_RETURN(const auto coordinator,
                   Coordinator::Open(options.database, {.lease_seconds = options.lease_seconds}));
  ASSIGN_OR_RETURN(const auto server, RpcServer::Start(*coordinator, address.ToString()));
  address.port = server->port();
  spdlog::info("listening on {}", address.ToString());
  while (!WasAskedToStop()) {
    RETURN_IF_ERROR(coordinator->health());
    absl::SleepFor(absl::Milliseconds(50));
  }
  spdlog::info("stopping");
  return absl::OkStatus();
}

}  // namespace nqueens
