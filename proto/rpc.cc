#include "proto/rpc.h"

#include <chrono>
#include <cstdlib>
#include <functional>
#include <mutex>

#include "absl/time/clock.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/security/credentials.h"

namespace nqueens {

absl::Status FromRpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

grpc::Status ToRpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), std::string(status.message())};
}

struct Connection::Link {
  std::mutex mutex;
  std::shared_ptr<grpc::Channel> channel;
  std::function<std::shared_ptr<grpc::Channel>()> make;
  std::chrono::steady_clock::time_point made = std::chrono::steady_clock::now();
};

Connection::Connection(std::shared_ptr<grpc::Channel> channel, std::string address,
                       std::string token)
    : link_(std::make_shared<Link>()), address_(std::move(address)), token_(std::move(token)) {
  link_->channel = std::move(channel);
}

// A failed channel backs off for up to two minutes after a name look-up, and with no call waiting
// on it, it takes one step of a TLS handshake every five seconds. A new one does neither.
std::shared_ptr<grpc::Channel> Connection::channel() const {
  const std::lock_guard lock(link_->mutex);
  const auto now = std::chrono::steady_clock::now();
  if (link_->make && now - link_->made > std::chrono::seconds(1) &&
      link_->channel->GetState(false) == GRPC_CHANNEL_TRANSIENT_FAILURE) {
    link_->channel = link_->make();
    link_->made = now;
  }
  return link_->channel;
}

void UseSystemResolver() { setenv("GRPC_DNS_RESOLVER", "native", 0); }

Connection Connection::To(const std::string& address, const ClientSecrets& secrets) {
  grpc::ChannelArguments arguments;
  // Clusters often set proxy variables, which gRPC would apply even to loopback.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMilliseconds);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // Left to itself, gRPC reads ever further ahead of a backup that is being written.
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  arguments.SetInt(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, 8 << 20);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 200);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2'000);
  const auto credentials = secrets.authority.empty()
                               ? grpc::InsecureChannelCredentials()
                               : grpc::SslCredentials({.pem_root_certs = secrets.authority});
  const auto make = [=] {
    return grpc::CreateCustomChannel("dns:///" + address, credentials, arguments);
  };
  Connection connection(make(), address, secrets.token);
  connection.link_->make = make;
  return connection;
}

std::unique_ptr<grpc::ClientContext> Connection::NewContext(absl::Duration timeout) const {
  auto context = std::make_unique<grpc::ClientContext>();
  if (timeout != absl::InfiniteDuration()) {
    context->set_deadline(absl::ToChronoTime(absl::Now() + timeout));
  }
  if (!token_.empty()) context->AddMetadata("authorization", "Bearer " + token_);
  return context;
}

bool IsTransient(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsDeadlineExceeded(status) ||
         absl::IsCancelled(status) || absl::IsResourceExhausted(status) ||
         absl::IsInternal(status) || absl::IsUnknown(status);
}

}  // namespace nqueens
