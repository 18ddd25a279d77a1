#pragma once

#include <memory>
#include <optional>
#include <string>

#include "disk/file.h"
#include "disk/ownership.h"
#include "ledger/ledger.h"
#include "ledger/writer.h"

namespace nqueens {

// The ledger of one shard, which is also its checkpoint: each result is on the disk before the
// next. Nothing is ever cut off it but a last line that was read, and found spoiled. A whole count
// is kept as the only shard of one, until it has its answer.
class ShardFile {
 public:
  // Makes the file and its folder if need be. A file that has anything but this shard, or with none
  // a whole count, is refused and left as it was.
  static absl::StatusOr<std::unique_ptr<ShardFile>> Open(const std::string& path,
                                                         std::optional<Portion> shard);

  const std::string& path() const { return path_; }
  // What earlier runs left, if they began.
  const std::optional<Totals>& earlier() const { return earlier_; }
  // Theirs and this run's. A change to one is stored by Rewrite.
  std::vector<v1::Result>& results() { return results_; }

  // Has Begin cut off all that it holds.
  void StartOver();
  absl::Status Begin(const Problem& problem);
  // Gives the result its id.
  absl::Status Add(v1::Result result);
  absl::Status End();

  // Puts a new file in its place, in one step. It is the ledger of a whole count if the campaign is
  // done. Nothing may be added to it before Begin.
  absl::Status Rewrite(const v1::Campaign& campaign, bool has_end);

 private:
  ShardFile(std::string path, std::optional<Portion> shard, std::unique_ptr<Ownership> ownership)
      : path_(std::move(path)), shard_(shard), ownership_(std::move(ownership)) {}

  absl::Status Read();
  absl::Status ReadCopy();
  absl::Status Append(const std::string& line);
  absl::Status CheckUntouched() const;
  absl::Status Rescue() const;
  absl::Status Explained(const absl::Status& status) const;

  std::string path_;
  std::optional<Portion> shard_;
  std::unique_ptr<Ownership> ownership_;  // Null in a folder that takes no new file.
  File file_{-1};
  bool is_gzipped_ = false;
  off_t size_ = 0;
  std::optional<Totals> earlier_;
  std::vector<v1::Result> results_;
  std::optional<LedgerWriter> writer_;
};

}  // namespace nqueens
