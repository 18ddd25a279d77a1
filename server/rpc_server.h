#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "proto/rpc.h"

namespace grpc {
class Server;
class Service;
}  // namespace grpc

namespace nqueens {

class Coordinator;

// Serves a coordinator, with gRPC's health and reflection services, until it is destroyed.
class RpcServer {
 public:
  // With an empty `listen` it opens no port. Port 0 takes any free one.
  static absl::StatusOr<std::unique_ptr<RpcServer>> Start(Coordinator& coordinator,
                                                          const std::string& listen);
  ~RpcServer();

  int port() const { return port_; }
  Connection ConnectInProcess() const;

 private:
  RpcServer();

  std::atomic<bool> closing_ = false;
  std::vector<std::unique_ptr<grpc::Service>> services_;
  std::unique_ptr<grpc::Server> server_;
  int port_ = 0;
};

}  // namespace nqueens
