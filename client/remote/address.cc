#include "client/remote/address.h"

#include <algorithm>
#include <cstring>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/options/numbers.h"

namespace nqueens {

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

}  // namespace nqueens
