// Accepts connections for gRPC, which could neither limit them, nor say why it cannot listen, nor
// go on accepting after it once ran out of descriptors.
#pragma once

#include <netdb.h>
#include <sys/types.h>

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"

namespace nqueens {

class Listener {
 public:
  // Binds all of the host's addresses. Port 0 takes any free one.
  static absl::StatusOr<std::unique_ptr<Listener>> Bind(const std::string& host, int port,
                                                        size_t max_connections);
  ~Listener();

  int port() const { return port_; }
  // Those that it has bound, in numbers.
  const std::vector<std::string>& hosts() const { return hosts_; }

  // Gives each new connection to `adopt`, which must close it in the end, until destruction.
  void Start(std::function<void(int listener, int connection)> adopt);

 private:
  explicit Listener(size_t max_connections) : max_connections_(max_connections) {}

  // Returns errno, or 0.
  int Listen(const addrinfo& endpoint);
  bool HasRoomFor(int connection);

  size_t max_connections_;
  int port_ = 0;
  std::vector<int> sockets_;
  std::vector<std::string> hosts_;
  std::map<int, ino_t> connections_;  // Some may have been closed since.
  std::atomic<bool> is_closing_ = false;
  std::thread thread_;
};

// A host's addresses, in numbers, if all of them are this machine's own loopback; or else none.
std::vector<std::string> LoopbackAddresses(const std::string& host);
inline bool IsLoopback(const std::string& host) { return !LoopbackAddresses(host).empty(); }

}  // namespace nqueens
