#include "disk/new_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <random>

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"

namespace nqueens {

absl::StatusOr<std::unique_ptr<NewFile>> NewFile::Begin(const std::string& path, mode_t mode) {
  const std::string partial = absl::StrCat(path, ".partial-", absl::Hex(std::random_device()()));
  absl::StatusOr<File> file = File::Open(partial, O_RDWR | O_CREAT | O_EXCL, mode);
  if (file.ok()) return std::unique_ptr<NewFile>(new NewFile(path, partial, *std::move(file)));
  return absl::InvalidArgumentError(
      absl::StrCat("cannot write ", path, ": ", file.status().message()));
}

NewFile::~NewFile() { unlink(partial_.c_str()); }

absl::Status NewFile::Append(std::string_view bytes) {
  constexpr size_t kBufferBytes = 1 << 20;
  unwritten_ += bytes;
  return unwritten_.size() < kBufferBytes ? absl::OkStatus() : Flush();
}

absl::StatusOr<std::string> NewFile::ReadAt(off_t offset, size_t bytes) {
  RETURN_IF_ERROR(Flush());
  absl::StatusOr<std::string> text = file_.ReadAt(offset, bytes);
  RETURN_IF_ERROR(Named(text.ok() && text->size() < bytes ? SystemError(EIO) : text.status()));
  return text;
}

absl::Status NewFile::Commit() {
  RETURN_IF_ERROR(Finish());
  if (link(partial_.c_str(), path_.c_str()) != 0) {
    // Some file systems have no hard links.
    if (access(path_.c_str(), F_OK) == 0) return Named(SystemError(EEXIST));
    if (errno != ENOENT || std::rename(partial_.c_str(), path_.c_str()) != 0)
      return Named(SystemError(errno));
  }
  return Named(SyncFolderOf(path_));
}

absl::Status NewFile::Replace() {
  RETURN_IF_ERROR(Finish());
  if (std::rename(partial_.c_str(), path_.c_str()) != 0) return Named(SystemError(errno));
  return Named(SyncFolderOf(path_));
}

absl::Status NewFile::Finish() {
  RETURN_IF_ERROR(Flush());
  RETURN_IF_ERROR(Named(file_.Sync()));
  return Named(file_.Close());
}

absl::Status NewFile::Flush() {
  RETURN_IF_ERROR(Named(file_.WriteAt(written_, unwritten_)));
  written_ += std::ssize(unwritten_);
  unwritten_.clear();
  return absl::OkStatus();
}

absl::Status NewFile::Named(const absl::Status& status) const {
  if (status.ok()) return status;
  return absl::DataLossError(absl::StrCat("cannot write ", path_, ": ", status.message()));
}

}  // namespace nqueens
