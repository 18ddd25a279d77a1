#include "client/ledgers/ledger.h"

#include <sstream>

#include "google/protobuf/stubs/logging.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const google::protobuf::LogSilencer quiet;
  std::istringstream file(std::string(data, data + size));
  const std::optional<int> n = file.peek() == '{' ? std::nullopt : std::optional(13);
  nqueens::AddUpClaims(file, n, [](const nqueens::Claim& claim) {
    if (!nqueens::IsTidy(claim.work)) std::abort();
  }).IgnoreError();
  return 0;
}
