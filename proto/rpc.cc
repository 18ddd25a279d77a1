#include "proto/rpc.h"

#include <cstdlib>
#include <mutex>

#include "grpcpp/create_channel.h"
#include "grpcpp/security/credentials.h"
#include "kernels/base/clock.h"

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
  std::string token;
  std::function<void(Link&)> renew;  // Sets those two.
  absl::Time renewed = SteadyNow();
};

Connection::Connection(std::shared_ptr<grpc::Channel> channel, std::string address,
                       std::string token)
    : link_(std::make_shared<Link>()), address_(std::move(address)) {
  link_->channel = std::move(channel);
  link_->token = std::move(token);
}

// A failed channel backs off for up to two minutes after a name look-up, and with no call waiting
// on it, it takes one step of a TLS handshake every five seconds. A new one does neither.
std::shared_ptr<grpc::Channel> Connection::channel() const {
  const std::lock_guard lock(link_->mutex);
  if (link_->renew && SecondsSince(link_->renewed) > 1 &&
      link_->channel->GetState(false) == GRPC_CHANNEL_TRANSIENT_FAILURE) {
    link_->renew(*link_);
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
  Connection connection(nullptr, address);
  connection.link_->renew = [=](Link& link) {
    const std::optional<OwnToken> own = secrets.find_token ? secrets.find_token() : std::nullopt;
    // A name may have other addresses, at which another user listens. TLS would see that.
    const std::string target = own && secrets.authority.empty() ? own->address : address;
    link.channel = grpc::CreateCustomChannel("dns:///" + target, credentials, arguments);
    link.token = own ? own->token : secrets.token;
    link.renewed = SteadyNow();
  };
  connection.link_->renew(*connection.link_);
  return connection;
}

std::unique_ptr<grpc::ClientContext> Connection::NewContext() const {
  auto context = std::make_unique<grpc::ClientContext>();
  const std::lock_guard lock(link_->mutex);
  if (!link_->token.empty()) context->AddMetadata("authorization", "Bearer " + link_->token);
  return context;
}

absl::Status Connection::Await(absl::Duration timeout, const Starter& start) const {
  absl::Status status = AwaitOnce(timeout, start);
  if (!absl::IsUnauthenticated(status) || !link_->renew) return status;
  {
    const std::lock_guard lock(link_->mutex);
    link_->renew(*link_);
  }
  return AwaitOnce(timeout, start);
}

// gRPC's own timers sleep by the wall clock, so the deadline is kept here too.
absl::Status Connection::AwaitOnce(absl::Duration timeout, const Starter& start) const {
  const std::shared_ptr<grpc::Channel> used = channel();
  const std::unique_ptr<grpc::ClientContext> context = NewContext();
  const gpr_timespec deadline = DeadlineIn(timeout);
  context->set_deadline(deadline);
  grpc::CompletionQueue queue;
  grpc::Status status;
  start(used, *context, queue, status);
  void* tag = nullptr;
  bool is_ok = false;
  if (queue.AsyncNext(&tag, &is_ok, deadline) == grpc::CompletionQueue::GOT_EVENT)
    return FromRpc(status);
  context->TryCancel();
  queue.Next(&tag, &is_ok);
  return status.ok() ? absl::OkStatus()
                     : absl::DeadlineExceededError("there was no answer in time");
}

gpr_timespec DeadlineIn(absl::Duration timeout) {
  return gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                      gpr_time_from_micros(absl::ToInt64Microseconds(timeout), GPR_TIMESPAN));
}

bool IsTransient(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsDeadlineExceeded(status) ||
         absl::IsCancelled(status) || absl::IsResourceExhausted(status) ||
         absl::IsInternal(status) || absl::IsUnknown(status);
}

}  // namespace nqueens
