#include "ledger/ledger.h"

#include "proto/library_logs.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  nqueens::SilenceLibraries();
  nqueens::Input file(std::string(data, data + size));
  const std::optional<int> n = size > 0 && data[0] == '{' ? std::nullopt : std::optional(13);
  nqueens::AddUpClaims(file, "", {n, 2}, [](const nqueens::Claim& claim) {
    if (!nqueens::IsTidy(claim.work)) std::abort();
  }).IgnoreError();
  return 0;
}
