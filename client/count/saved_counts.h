// The progress of long counts that were given no file, in the user's state folder.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "client/options/options.h"
#include "kernels/base/clock.h"
#include "ledger/shard_file.h"

namespace nqueens {

// For the counts of one command. No trouble with the folder stops a count: it is told, once.
class SavedCounts {
 public:
  explicit SavedCounts(const Options& options) : options_(options) {}

  // What an earlier run left of a count, in any way of counting that the flags allow; null if
  // nothing. Not OK if the count must not be saved.
  absl::StatusOr<std::unique_ptr<ShardFile>> Find(const Problem& problem);

  // Whether a count that has run so long is worth a file.
  bool IsDue(double seconds) const;
  // A new file, with its header.
  absl::StatusOr<std::unique_ptr<ShardFile>> Begin(const Problem& problem);

  void TellOfResuming(const Problem& problem, double share);
  void TellOfNotSaving(const absl::Status& cause);

  // Keeps a file for a look, where no count resumes from it. Returns its new path.
  static std::string SetAside(const std::string& path);
  // A finished count is kept until the command ends, since a later one of a range may be stopped.
  void NoteFinished(const ShardFile& file) { finished_.push_back(file.path()); }
  void RemoveFinished();

 private:
  const Options& options_;
  absl::Time start_ = SteadyNow();
  std::vector<std::string> finished_;
  bool has_told_of_resuming_ = false;
  bool has_told_of_not_saving_ = false;
};

}  // namespace nqueens
