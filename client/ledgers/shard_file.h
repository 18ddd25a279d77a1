#pragma once

#include <memory>
#include <optional>
#include <string>

#include "client/ledgers/ledger.h"
#include "client/ledgers/writer.h"
#include "disk/file.h"
#include "disk/ownership.h"

namespace nqueens {

// The ledger of one shard, which is also its checkpoint: each result is on the disk before the
// next. Nothing is ever cut off it but a last line that was read, and found spoiled.
class ShardFile {
 public:
  // Makes the file and its folder if need be. A file that has anything but this shard is refused,
  // and left as it was.
  static absl::StatusOr<std::unique_ptr<ShardFile>> Open(const std::string& path, Portion shard);

  // What earlier runs left, if they began.
  const std::optional<Totals>& earlier() const { return earlier_; }

  absl::Status Begin(const Problem& problem);
  // Gives the result its id.
  absl::Status Add(v1::Result result);
  absl::Status End();

 private:
  ShardFile(std::string path, Portion shard, std::unique_ptr<Ownership> ownership, File file)
      : path_(std::move(path)),
        shard_(shard),
        ownership_(std::move(ownership)),
        file_(std::move(file)) {}

  absl::Status Read();
  absl::Status Append(const std::string& line);
  absl::Status CheckUntouched() const;
  absl::Status Rescue() const;
  absl::Status Explained(const absl::Status& status) const;

  std::string path_;
  Portion shard_;
  std::unique_ptr<Ownership> ownership_;  // Null in a folder that takes no new file.
  File file_;
  off_t size_ = 0;
  std::optional<Totals> earlier_;
  std::optional<LedgerWriter> writer_;
};

}  // namespace nqueens
