#include "server/rpc/access.h"

#include <openssl/crypto.h>

namespace nqueens {
namespace {

// Its time says nothing of where they differ.
bool Matches(std::string_view offered, std::string_view token) {
  return !token.empty() && offered.size() == token.size() &&
         CRYPTO_memcmp(offered.data(), token.data(), token.size()) == 0;
}

}  // namespace

absl::Status Access::Admit(std::string_view token, Role needed) const {
  if (!has_tokens() || Matches(token, operator_token)) return absl::OkStatus();
  if (!Matches(token, worker_token)) {
    return absl::UnauthenticatedError(
        token.empty() ? "the coordinator needs a token; give one with --token-file or NQUEENS_TOKEN"
                      : "the coordinator does not know that token");
  }
  if (needed == Role::kWorker) return absl::OkStatus();
  return absl::PermissionDeniedError("that needs the operator's token, not a worker's");
}

}  // namespace nqueens
