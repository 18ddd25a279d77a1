#include "client/address.h"

#include <netdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/numbers.h"
#include "kernels/status_macros.h"

namespace nqueens {
namespace {

using Endpoints = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

absl::StatusOr<Endpoints> Resolve(const Address& address) {
  addrinfo hints = {};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  const int error =
      getaddrinfo(address.host.c_str(), absl::StrCat(address.port).c_str(), &hints, &found);
  if (error != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot find the host ", address.host, ": ", gai_strerror(error)));
  }
  return Endpoints(found, freeaddrinfo);
}

// Returns errno, or 0.
int TryToBind(const addrinfo& endpoint) {
  const int probe = socket(endpoint.ai_family, endpoint.ai_socktype, 0);
  if (probe < 0) return errno;
  const int yes = 1;
  setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
  const int error = bind(probe, endpoint.ai_addr, endpoint.ai_addrlen) == 0 ? 0 : errno;
  close(probe);
  return error;
}

}  // namespace

absl::StatusOr<Address> Address::Parse(const std::string& text) {
  const size_t colon = text.rfind(':');
  std::string host = text.substr(0, colon);
  const bool is_bracketed = host.starts_with('[') && host.ends_with(']');
  if (is_bracketed) host = host.substr(1, host.size() - 2);
  const bool is_host = !host.empty() && std::all_of(host.begin(), host.end(), [&](char letter) {
    return absl::ascii_isalnum(letter) ||
           std::strchr(is_bracketed ? ":.%" : ".-_", letter) != nullptr;
  });
  const absl::StatusOr<int64_t> port = ParseInteger(text.substr(colon + 1), 0, 65'535);
  if (colon == std::string::npos || !is_host || !port.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat("'", text, "' is not an address; write HOST:PORT, such as localhost:7468"));
  }
  return Address{host, static_cast<int>(*port)};
}

std::string Address::ToString() const {
  return absl::StrCat(host.find(':') == std::string::npos ? host : "[" + host + "]", ":", port);
}

absl::Status Address::CheckFree() const {
  ASSIGN_OR_RETURN(const Endpoints endpoints, Resolve(*this));
  int error = EADDRNOTAVAIL;
  for (const addrinfo* each = endpoints.get(); each != nullptr && error != EADDRINUSE;
       each = each->ai_next) {
    const int outcome = TryToBind(*each);
    if (error != 0 || outcome == EADDRINUSE) error = outcome;
  }
  if (error == 0) return absl::OkStatus();
  return absl::UnavailableError(absl::StrCat("cannot listen on ", ToString(), ": ",
                                             std::strerror(error),
                                             "; choose another with --listen"));
}

}  // namespace nqueens
