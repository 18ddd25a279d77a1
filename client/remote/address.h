#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace nqueens {

struct Address {
  // Takes "HOST:PORT", with an IPv6 host in brackets.
  static absl::StatusOr<Address> Parse(const std::string& text);

  std::string ToString() const;

  std::string host;
  int port = 0;
};

}  // namespace nqueens
