#include "ledger/shard_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "disk/new_file.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"

namespace nqueens {
namespace {

// A thousand shards may share one file system.
constexpr absl::Duration kOwnersBeat = absl::Seconds(3);

absl::StatusOr<std::unique_ptr<Ownership>> OwnLedger(const std::string& path) {
  const std::filesystem::path folder = std::filesystem::path(path).parent_path() / ".";
  std::error_code ignored;  // Opening the ledger will fail too.
  std::filesystem::create_directories(folder, ignored);
  if (access(folder.c_str(), W_OK) != 0 && errno == EACCES) return std::unique_ptr<Ownership>();
  return Ownership::Take(path, kOwnersBeat, Ownership::Locks::kPassedOver);
}

absl::Status CannotWrite(const std::string& path, absl::StatusCode code,
                         const absl::Status& cause) {
  return {code, absl::StrCat("cannot write ", path, ": ", cause.message())};
}

}  // namespace

absl::StatusOr<std::unique_ptr<ShardFile>> ShardFile::Open(const std::string& path,
                                                           std::optional<Portion> shard) {
  std::error_code ignored;
  if (path == "-" || (std::filesystem::exists(path, ignored) &&
                      !std::filesystem::is_regular_file(path, ignored))) {
    return absl::InvalidArgumentError(
        "--ledger must be a regular file, since a count resumes from it");
  }
  absl::StatusOr<std::unique_ptr<Ownership>> ownership = OwnLedger(path);
  if (!ownership.ok()) return CannotWrite(path, ownership.status().code(), ownership.status());
  std::unique_ptr<ShardFile> opened(new ShardFile(path, shard, *std::move(ownership)));
  absl::Status status = opened->Read();
  if (absl::IsAborted(status) && opened->ownership_ && opened->ownership_->is_heir())
    status = opened->ReadCopy();
  RETURN_IF_ERROR(status);
  return opened;
}

// A dead owner's lock stays behind on the old file.
absl::Status ShardFile::ReadCopy() {
  ASSIGN_OR_RETURN(const struct stat facts, file_.Stat());
  ASSIGN_OR_RETURN(const std::string bytes, file_.ReadAt(0, facts.st_size));
  ASSIGN_OR_RETURN(const std::unique_ptr<NewFile> copy,
                   NewFile::Begin(RealPath(path_), facts.st_mode & ACCESSPERMS));
  RETURN_IF_ERROR(copy->Append(bytes));
  RETURN_IF_ERROR(copy->Replace());
  return Read();
}

absl::Status ShardFile::Read() {
  absl::StatusOr<File> file = File::Open(path_, O_RDWR | O_CREAT);
  if (!file.ok()) return CannotWrite(path_, absl::StatusCode::kInvalidArgument, file.status());
  file_ = *std::move(file);
  // The only guard in a folder that takes no owner's file.
  if (flock(file_.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return absl::AbortedError("another process is writing " + path_);
  ASSIGN_OR_RETURN(Input input, Input::Of(file_.descriptor()));
  results_.clear();
  ASSIGN_OR_RETURN(earlier_, AddUpShard(input, path_, [&](const Claim& claim) {
                     results_.push_back(*claim.result);
                   }));
  const bool is_whole =
      !shard_ && earlier_ && !earlier_->shard && earlier_->campaign.id() == 0 && earlier_->answer;
  if (earlier_ && !is_whole && earlier_->shard != shard_.value_or(Portion())) {
    return absl::InvalidArgumentError(absl::StrCat(
        path_, " is not the ledger of ",
        shard_ ? absl::StrCat("shard ", shard_->index, "/", shard_->parts,
                              shard_->is_rest ? " with --from" : "")
               : "a whole `count`",
        earlier_->shard.value_or(Portion()).is_rest ? "; it was begun with --from" : "",
        "; name another file"));
  }
  is_gzipped_ = input.IsGzipped();
  if (is_gzipped_ && !(earlier_ && earlier_->has_end))
    return absl::InvalidArgumentError(path_ + " is gzipped and unfinished; unpack it to resume");
  size_ = input.offset() + std::ssize(input.Peek().value_or(""));
  if (!input.IsUtf16() || is_gzipped_) return absl::OkStatus();
  // Lines can be added only to UTF-8.
  ASSIGN_OR_RETURN(const struct stat facts, file_.Stat());
  size_ = facts.st_size;
  return earlier_ && !earlier_->has_end ? Rewrite(earlier_->campaign, false) : absl::OkStatus();
}

void ShardFile::StartOver() {
  earlier_.reset();
  results_.clear();
}

absl::Status ShardFile::Begin(const Problem& problem) {
  RETURN_IF_ERROR(CheckUntouched());
  const off_t sound_bytes = earlier_ ? earlier_->sound_bytes : 0;
  if (sound_bytes < size_) RETURN_IF_ERROR(Explained(file_.Truncate(sound_bytes)));
  size_ = sound_bytes;
  writer_.emplace([this](const std::string& line) { return Append(line); },
                  RunningCampaign(problem, Count()), shard_.value_or(Portion()));
  // A header that lacks its line end is written again.
  if (earlier_ && size_ > 0) writer_->Resume(earlier_->claims);
  RETURN_IF_ERROR(writer_->Begin());
  return Explained(SyncFolderOf(path_));
}

absl::Status ShardFile::Add(v1::Result result) {
  result.set_id(writer_->results() + 1);
  if (shard_ && shard_->parts > 1) *result.mutable_shard() = ToMessage(*shard_);
  results_.push_back(std::move(result));
  return writer_->Add(results_.back());
}

absl::Status ShardFile::End() {
  RETURN_IF_ERROR(writer_->End());
  return CheckUntouched();
}

absl::Status ShardFile::Rewrite(const v1::Campaign& campaign, bool has_end) {
  RETURN_IF_ERROR(CheckUntouched());
  ASSIGN_OR_RETURN(const struct stat facts, file_.Stat());
  ASSIGN_OR_RETURN(const std::unique_ptr<NewFile> copy,
                   NewFile::Begin(RealPath(path_), facts.st_mode & ACCESSPERMS));
  const bool is_whole = campaign.state() == v1::CAMPAIGN_STATE_DONE;
  LedgerWriter writer([&](const std::string& line) { return copy->Append(line); }, campaign,
                      is_whole ? std::nullopt : std::optional(shard_.value_or(Portion())));
  RETURN_IF_ERROR(writer.Begin());
  for (const v1::Result& result : results_) RETURN_IF_ERROR(writer.Add(result));
  if (has_end) RETURN_IF_ERROR(writer.End());
  RETURN_IF_ERROR(copy->Replace());
  return Read();
}

absl::Status ShardFile::Append(const std::string& line) {
  RETURN_IF_ERROR(CheckUntouched());
  RETURN_IF_ERROR(Explained(file_.WriteAt(size_, line)));
  size_ += std::ssize(line);
  return Explained(file_.Sync());
}

absl::Status ShardFile::CheckUntouched() const {
  if (is_gzipped_)
    return absl::InvalidArgumentError(path_ + " is gzipped; unpack it to write to it");
  const absl::StatusOr<bool> is_there = file_.IsAt(path_);
  RETURN_IF_ERROR(Explained(is_there.status()));
  if (!*is_there) {
    const absl::Status rescued = Rescue();
    return absl::AbortedError(absl::StrCat(
        path_, " was removed or replaced while the count ran; ",
        rescued.ok() ? "its results are in " + path_ + ".rescued: give that its name, and resume"
                     : absl::StrCat("count it again (", rescued.message(), ")")));
  }
  if (ownership_) RETURN_IF_ERROR(Explained(ownership_->Check()));
  const absl::StatusOr<struct stat> facts = file_.Stat();
  RETURN_IF_ERROR(Explained(facts.status()));
  if (facts->st_size == size_) return absl::OkStatus();
  return absl::AbortedError(path_ +
                            " was changed by another process; the same command resumes from it");
}

// The open file outlives its name.
absl::Status ShardFile::Rescue() const {
  std::error_code ignored;
  std::filesystem::create_directories(std::filesystem::path(path_).parent_path(), ignored);
  ASSIGN_OR_RETURN(const std::string text, file_.ReadAt(0, size_));
  ASSIGN_OR_RETURN(const std::unique_ptr<NewFile> copy, NewFile::Begin(path_ + ".rescued"));
  RETURN_IF_ERROR(copy->Append(text));
  return copy->Commit();
}

absl::Status ShardFile::Explained(const absl::Status& status) const {
  if (status.ok()) return status;
  return absl::UnavailableError(absl::StrCat("cannot write ", path_, ": ", status.message(),
                                             "; once that is mended, the same command resumes"));
}

}  // namespace nqueens
