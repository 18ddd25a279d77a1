#include "server/rpc/rpc_server.h"

#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/resource_quota.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "server/rpc/services.h"

namespace nqueens {
namespace {

// Each call in progress holds a thread. Further calls are refused, and clients try again.
constexpr int kMaxThreads = 1024;
constexpr int kMaxCallsPerConnection = 128;

std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const Access& access) {
  if (!access.has_tls()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back({access.key, access.certificate});
  return grpc::SslServerCredentials(options);
}

}  // namespace

RpcServer::RpcServer() = default;

absl::StatusOr<std::unique_ptr<RpcServer>> RpcServer::Start(Coordinator& coordinator,
                                                            std::unique_ptr<Listener> listener,
                                                            Access access) {
  std::unique_ptr<RpcServer> server(new RpcServer());
  server->access_ = std::move(access);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, kMaxCallsPerConnection);
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, 10'000);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_IDLE_MS, 300'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 3 * kKeepaliveMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kKeepaliveMilliseconds / 2);
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMaxThreads));
  // Spare pollers are kept, or each burst of calls would start new threads.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 64);
  using Acceptor = grpc::experimental::ExternalConnectionAcceptor;
  std::shared_ptr<Acceptor> acceptor;
  if (listener) {
    acceptor = builder.experimental().AddExternalConnectionAcceptor(
        grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
        CredentialsOf(server->access_));
  }
  server->services_ = MakeServices(coordinator, server->access_, server->closing_);
  for (const auto& service : server->services_) builder.RegisterService(service.get());
  server->server_ = builder.BuildAndStart();
  if (!server->server_) return absl::UnavailableError("gRPC could not start its server");
  server->listener_ = std::move(listener);
  if (server->listener_) {
    server->listener_->Start([acceptor](int socket, int connection) {
      Acceptor::NewConnectionParameters parameters = {socket, connection};
      acceptor->HandleNewConnection(&parameters);
    });
  }
  return server;
}

RpcServer::~RpcServer() {
  closing_ = true;
  listener_ = nullptr;
  if (server_) server_->Shutdown(DeadlineIn(absl::Seconds(1)));
}

Connection RpcServer::ConnectInProcess() const {
  return {server_->InProcessChannel({}), "this process", access_.operator_token};
}

}  // namespace nqueens
