#include "server/rpc_server.h"

#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/resource_quota.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "server/services.h"

namespace nqueens {
namespace {

// Each call in progress holds a thread. Further calls are refused, and clients try again.
constexpr int kMaxThreads = 1024;

}  // namespace

RpcServer::RpcServer() = default;

absl::StatusOr<std::unique_ptr<RpcServer>> RpcServer::Start(Coordinator& coordinator,
                                                            const std::string& listen) {
  std::unique_ptr<RpcServer> server(new RpcServer());
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  // With SO_REUSEPORT, a second coordinator would silently share the port.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 3 * kKeepaliveMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kKeepaliveMilliseconds / 2);
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMaxThreads));
  // Spare pollers are kept, or each burst of calls would start new threads.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 64);
  if (!listen.empty()) {
    builder.AddListeningPort(listen, grpc::InsecureServerCredentials(), &server->port_);
  }
  server->services_ = MakeServices(coordinator, server->closing_);
  for (const auto& service : server->services_) builder.RegisterService(service.get());
  server->server_ = builder.BuildAndStart();
  if (!server->server_) return absl::UnavailableError("cannot listen on " + listen);
  return server;
}

RpcServer::~RpcServer() {
  closing_ = true;
  if (server_) server_->Shutdown(std::chrono::system_clock::now() + std::chrono::seconds(1));
}

Connection RpcServer::ConnectInProcess() const {
  return {server_->InProcessChannel({}), "this process"};
}

}  // namespace nqueens
