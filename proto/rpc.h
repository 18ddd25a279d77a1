// What both ends of a connection must agree on.
#pragma once

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "grpcpp/channel.h"
#include "grpcpp/client_context.h"
#include "grpcpp/support/status.h"

namespace nqueens {

inline constexpr int kMaxMessageBytes = 4 << 20;
inline constexpr int kKeepaliveMilliseconds = 20'000;

absl::Status FromRpc(const grpc::Status& status);
grpc::Status ToRpc(const absl::Status& status);

// gRPC's own resolver does not ask NSS, where clusters often name their hosts. Call this before
// any thread starts.
void UseSystemResolver();

// How a client proves itself, and knows its coordinator. Either may be empty.
struct ClientSecrets {
  std::string authority;  // PEM certificates. With them, the connection uses TLS.
  std::string token;
};

// A client's way to one coordinator.
class Connection {
 public:
  // Connects lazily, and again whenever the link drops.
  static Connection To(const std::string& address, const ClientSecrets& secrets = {});

  Connection(std::shared_ptr<grpc::Channel> channel, std::string address, std::string token = "");

  // Ask for it before each call: one that has failed is replaced. Thread-safe.
  std::shared_ptr<grpc::Channel> channel() const;
  const std::string& address() const { return address_; }

  // For one call.
  std::unique_ptr<grpc::ClientContext> NewContext(absl::Duration timeout) const;

 private:
  struct Link;

  std::shared_ptr<Link> link_;
  std::string address_;
  std::string token_;
};

// Whether the same call may succeed later.
bool IsTransient(const absl::Status& status);

}  // namespace nqueens
