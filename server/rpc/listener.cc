#include "server/rpc/listener.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

using Endpoints = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

absl::StatusOr<Endpoints> Resolve(const std::string& host) {
  const addrinfo hints = {.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), nullptr, &hints, &found); error != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot find the host ", host, ": ", gai_strerror(error)));
  }
  return Endpoints(found, freeaddrinfo);
}

std::string InNumbers(const addrinfo& endpoint) {
  std::array<char, NI_MAXHOST> host = {};
  getnameinfo(endpoint.ai_addr, endpoint.ai_addrlen, host.data(), host.size(), nullptr, 0,
              NI_NUMERICHOST);
  return host.data();
}

// Both families keep their port in the same place.
in_port_t& PortIn(sockaddr* address) { return reinterpret_cast<sockaddr_in*>(address)->sin_port; }

void TurnOn(int socket, int level, int option) {
  const int yes = 1;
  setsockopt(socket, level, option, &yes, sizeof(yes));
}

ino_t InodeOf(int descriptor) {
  struct stat status = {};
  return fstat(descriptor, &status) == 0 ? status.st_ino : 0;
}

// Raises the process's limit as far as it may, and keeps some descriptors for the database.
size_t SpareDescriptors() {
  constexpr rlim_t kReserved = 64;
  rlimit limit = {};
  getrlimit(RLIMIT_NOFILE, &limit);
  const rlimit raised = {limit.rlim_max, limit.rlim_max};
  const rlim_t allowed = setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : limit.rlim_cur;
  return std::max(allowed, kReserved + 1) - kReserved;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Bind(const std::string& host, int port,
                                                         size_t max_connections) {
  ASSIGN_OR_RETURN(const Endpoints endpoints, Resolve(host));
  std::unique_ptr<Listener> listener(new Listener(std::min(max_connections, SpareDescriptors())));
  listener->port_ = port;
  int error = 0;
  std::vector<std::string> tried;
  for (const addrinfo* each = endpoints.get(); each != nullptr && error != EADDRINUSE;
       each = each->ai_next) {
    const std::string address(reinterpret_cast<const char*>(each->ai_addr), each->ai_addrlen);
    if (std::ranges::count(tried, address) == 0) error = listener->Listen(*each);
    tried.push_back(address);
  }
  if (error != EADDRINUSE && !listener->sockets_.empty()) return listener;
  return absl::UnavailableError(absl::StrCat("cannot listen on port ", port, " of ", host, ": ",
                                             std::strerror(error), "; choose another"));
}

int Listener::Listen(const addrinfo& endpoint) {
  const int bound = socket(endpoint.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (bound < 0) return errno;
  TurnOn(bound, SOL_SOCKET, SO_REUSEADDR);
  PortIn(endpoint.ai_addr) = htons(port_);
  socklen_t size = endpoint.ai_addrlen;
  if (bind(bound, endpoint.ai_addr, size) != 0 || listen(bound, SOMAXCONN) != 0 ||
      getsockname(bound, endpoint.ai_addr, &size) != 0) {
    const int error = errno;
    close(bound);
    return error;
  }
  port_ = ntohs(PortIn(endpoint.ai_addr));
  sockets_.push_back(bound);
  hosts_.push_back(InNumbers(endpoint));
  return 0;
}

Listener::~Listener() {
  is_closing_ = true;
  for (const int socket : sockets_) shutdown(socket, SHUT_RDWR);
  if (thread_.joinable()) thread_.join();
  for (const int socket : sockets_) close(socket);
}

void Listener::Start(std::function<void(int listener, int connection)> adopt) {
  thread_ = std::thread([this, adopt = std::move(adopt)] {
    std::vector<pollfd> polled;
    polled.reserve(sockets_.size());
    for (const int socket : sockets_) polled.push_back({socket, POLLIN, 0});
    while (!is_closing_) {
      poll(polled.data(), polled.size(), 1000);
      for (const int socket : sockets_) {
        const int connection = accept4(socket, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (connection < 0) {
          if (errno == EMFILE || errno == ENFILE) absl::SleepFor(absl::Milliseconds(100));
        } else if (HasRoomFor(connection)) {
          TurnOn(connection, IPPROTO_TCP, TCP_NODELAY);
          adopt(socket, connection);
        } else {
          close(connection);
        }
      }
    }
  });
}

bool Listener::HasRoomFor(int connection) {
  connections_.erase(connection);
  if (connections_.size() >= max_connections_) {
    std::erase_if(connections_,
                  [](const auto& known) { return InodeOf(known.first) != known.second; });
    if (connections_.size() >= max_connections_) return false;
  }
  connections_[connection] = InodeOf(connection);
  return true;
}

std::vector<std::string> LoopbackAddresses(const std::string& host) {
  const absl::StatusOr<Endpoints> endpoints = Resolve(host);
  if (!endpoints.ok()) return {};
  std::vector<std::string> addresses;
  for (const addrinfo* each = endpoints->get(); each != nullptr; each = each->ai_next) {
    const bool is_loopback =
        each->ai_family == AF_INET
            ? ntohl(reinterpret_cast<sockaddr_in*>(each->ai_addr)->sin_addr.s_addr) >> 24 == 127
            : IN6_IS_ADDR_LOOPBACK(&reinterpret_cast<sockaddr_in6*>(each->ai_addr)->sin6_addr);
    if (!is_loopback) return {};
    addresses.push_back(InNumbers(*each));
  }
  return addresses;
}

}  // namespace nqueens
