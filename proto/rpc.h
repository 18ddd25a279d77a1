// What both ends of a connection must agree on.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "grpcpp/channel.h"
#include "grpcpp/client_context.h"
#include "grpcpp/completion_queue.h"
#include "grpcpp/support/status.h"

namespace nqueens {

inline constexpr int kMaxMessageBytes = 4 << 20;
inline constexpr int kKeepaliveMilliseconds = 20'000;

absl::Status FromRpc(const grpc::Status& status);
grpc::Status ToRpc(const absl::Status& status);

// gRPC's own resolver does not ask NSS, where clusters often name their hosts. Call this before
// any thread starts.
void UseSystemResolver();

// The token of the coordinator at one numeric address. It is sent nowhere else.
struct OwnToken {
  std::string address;
  std::string token;
};

// How a client proves itself, and knows its coordinator. Any of it may be empty.
struct ClientSecrets {
  std::string authority;  // PEM certificates. With them, the connection uses TLS.
  std::string token;
  // In place of a token. It is asked again after a restart, which makes a new one.
  std::function<std::optional<OwnToken>()> find_token = nullptr;
};

// A client's way to one coordinator. Thread-safe.
class Connection {
 public:
  // Connects lazily, and again whenever the link drops.
  static Connection To(const std::string& address, const ClientSecrets& secrets = {});

  Connection(std::shared_ptr<grpc::Channel> channel, std::string address, std::string token = "");

  const std::string& address() const { return address_; }

  // Makes a call with one answer. `rpc` is one of a stub's Async methods.
  template <typename Stub, typename Reader, typename Request, typename Response>
  absl::Status Call(Reader (Stub::*rpc)(grpc::ClientContext*, const Request&,
                                        grpc::CompletionQueue*),
                    const Request& request, Response& response, absl::Duration timeout) const {
    return Await(
        timeout, [&](const std::shared_ptr<grpc::Channel>& channel, grpc::ClientContext& context,
                     grpc::CompletionQueue& queue, grpc::Status& status) {
          (Stub(channel).*rpc)(&context, request, &queue)->Finish(&response, &status, &status);
        });
  }

  // For a stream. Ask for both before each: a channel that has failed is replaced.
  std::shared_ptr<grpc::Channel> channel() const;
  std::unique_ptr<grpc::ClientContext> NewContext() const;

 private:
  struct Link;
  using Starter = std::function<void(const std::shared_ptr<grpc::Channel>&, grpc::ClientContext&,
                                     grpc::CompletionQueue&, grpc::Status&)>;

  absl::Status Await(absl::Duration timeout, const Starter& start) const;
  absl::Status AwaitOnce(absl::Duration timeout, const Starter& start) const;

  std::shared_ptr<Link> link_;
  std::string address_;
};

// As gRPC takes a deadline that the wall clock cannot move.
gpr_timespec DeadlineIn(absl::Duration timeout);

// Whether the same call may succeed later.
bool IsTransient(const absl::Status& status);

}  // namespace nqueens
