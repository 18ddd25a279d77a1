// A coordinator that is given no token makes one, and leaves it where only its user's commands find
// it. Each start makes a new one, since whoever takes the port of a coordinator that is down is
// sent the last.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/remote/address.h"
#include "proto/rpc.h"
#include "server/rpc/listener.h"

namespace nqueens {

// The files of a new token, one for each address, until destruction.
class TokenFiles {
 public:
  static absl::StatusOr<std::unique_ptr<TokenFiles>> Make(const Listener& listener);
  ~TokenFiles();

  const std::string& token() const { return token_; }

 private:
  std::string token_;
  std::vector<std::string> paths_;
};

// None unless this user runs a coordinator at that address, on this machine.
std::optional<OwnToken> FindOwnToken(const Address& address);

}  // namespace nqueens
