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

// A client's way to one coordinator.
class Connection {
 public:
  // Connects lazily, and again whenever the link drops.
  static Connection To(const std::string& address);

  Connection(std::shared_ptr<grpc::Channel> channel, std::string address)
      : channel_(std::move(channel)), address_(std::move(address)) {}

  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }
  const std::string& address() const { return address_; }

  // For one call.
  std::unique_ptr<grpc::ClientContext> NewContext(absl::Duration timeout) const;

 private:
  std::shared_ptr<grpc::Channel> channel_;
  std::string address_;
};

// Whether the same call may succeed later.
bool IsTransient(const absl::Status& status);

}  // namespace nqueens
