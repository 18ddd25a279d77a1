// Writes the record of a count; docs/reference/ledger.md defines the format.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "ledger/portion.h"
#include "nqueens/v1/ledger.pb.h"

namespace nqueens {

class LedgerWriter {
 public:
  // Takes one whole line.
  using Sink = std::function<absl::Status(const std::string&)>;

  // It writes nothing yet, so that a refusal leaves no half of a ledger.
  LedgerWriter(Sink out, v1::Campaign campaign, std::optional<Portion> shard = std::nullopt)
      : out_(std::move(out)), campaign_(std::move(campaign)), shard_(shard) {}

  // The file has its header, and so many results.
  void Resume(int64_t results) {
    has_begun_ = true;
    results_ = results;
  }
  int64_t results() const { return results_; }

  // Writes the header, unless that is done.
  absl::Status Begin();
  absl::Status Add(const v1::Result& result);
  absl::Status End();

 private:
  absl::Status Write(const v1::LedgerLine& line);

  Sink out_;
  v1::Campaign campaign_;
  std::optional<Portion> shard_;
  bool has_begun_ = false;
  int64_t results_ = 0;
};

}  // namespace nqueens
