#pragma once

#include <memory>
#include <optional>
#include <sstream>
#include <string>

#include "client/ledgers/ledger.h"
#include "client/ledgers/writer.h"

namespace nqueens {

// The ledger of one shard, which is also its checkpoint: each result is on the disk before the
// next.
class ShardFile {
 public:
  // Makes the file if need be. One that has anything but this shard is refused, and left as it was.
  static absl::StatusOr<std::unique_ptr<ShardFile>> Open(const std::string& path, Portion shard);
  ~ShardFile();

  // What earlier runs left, if they began.
  const std::optional<Totals>& earlier() const { return earlier_; }

  absl::Status Begin(const Problem& problem);
  // Gives the result its id.
  absl::Status Add(v1::Result result);
  absl::Status End();

 private:
  ShardFile(std::string path, Portion shard, int file)
      : path_(std::move(path)), shard_(shard), file_(file) {}

  absl::Status Read();
  absl::Status Flush();
  absl::Status SystemError() const;

  std::string path_;
  Portion shard_;
  int file_;
  off_t whole_lines_end_ = 0;
  std::optional<Totals> earlier_;
  std::ostringstream unwritten_;
  std::optional<LedgerWriter> writer_;
};

// Whether the file stops before the end of a ledger's first line, as after a very early crash.
bool HasNotBegun(const std::string& path);

}  // namespace nqueens
