#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "proto/rpc.h"
#include "server/rpc/access.h"
#include "server/rpc/listener.h"

namespace grpc {
class Server;
class Service;
}  // namespace grpc

namespace nqueens {

class Coordinator;

// Serves a coordinator, with gRPC's health and reflection services, until it is destroyed.
class RpcServer {
 public:
  // With no listener, only this process can call it.
  static absl::StatusOr<std::unique_ptr<RpcServer>> Start(
      Coordinator& coordinator, std::unique_ptr<Listener> listener = nullptr, Access access = {});
  ~RpcServer();

  Connection ConnectInProcess() const;

 private:
  RpcServer();

  Access access_;
  std::atomic<bool> closing_ = false;
  std::vector<std::unique_ptr<grpc::Service>> services_;
  std::unique_ptr<grpc::Server> server_;
  std::unique_ptr<Listener> listener_;
};

}  // namespace nqueens
