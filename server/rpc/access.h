#pragma once

#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace nqueens {

// An operator may do all that a worker may.
enum class Role : uint8_t { kWorker, kOperator };

// Who may call a coordinator, and how it proves itself. With no tokens, anyone may do anything.
struct Access {
  std::string certificate;  // In PEM, like its key. With them, connections use TLS.
  std::string key;
  std::string operator_token;
  std::string worker_token;

  bool has_tls() const { return !certificate.empty(); }
  bool has_tokens() const { return !operator_token.empty(); }

  // Its errors never repeat a token.
  absl::Status Admit(std::string_view token, Role needed) const;
};

}  // namespace nqueens
