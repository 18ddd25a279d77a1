#include "disk/file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

absl::Status OkIf(bool has_worked) { return has_worked ? absl::OkStatus() : SystemError(errno); }

}  // namespace

absl::Status SystemError(int number) {
  const std::string text = std::strerror(number);
  if (number == ENOENT) return absl::NotFoundError(text);
  if (number == EEXIST) return absl::AlreadyExistsError(text);
  return number == EACCES ? absl::PermissionDeniedError(text) : absl::UnavailableError(text);
}

absl::StatusOr<File> File::Open(const std::string& path, int flags, mode_t mode) {
  const int descriptor = open(path.c_str(), flags | O_CLOEXEC, mode);
  RETURN_IF_ERROR(OkIf(descriptor >= 0));
  return File(descriptor);
}

absl::StatusOr<struct stat> File::Stat() const {
  struct stat facts = {};
  RETURN_IF_ERROR(OkIf(fstat(descriptor_, &facts) == 0));
  return facts;
}

absl::StatusOr<bool> File::IsAt(const std::string& path) const {
  struct stat named = {};
  if (stat(path.c_str(), &named) != 0) {
    if (errno == ENOENT) return false;
    return SystemError(errno);
  }
  ASSIGN_OR_RETURN(const struct stat own, Stat());
  return own.st_dev == named.st_dev && own.st_ino == named.st_ino;
}

absl::StatusOr<std::string> File::ReadAt(off_t offset, size_t bytes) const {
  std::string text(bytes, '\0');
  off_t filled = 0;
  for (ssize_t got = 1; got > 0 && filled < std::ssize(text); filled += got) {
    got = pread(descriptor_, text.data() + filled, bytes - filled, offset + filled);
    RETURN_IF_ERROR(OkIf(got >= 0));
  }
  text.resize(filled);
  return text;
}

absl::Status File::WriteAt(off_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    RETURN_IF_ERROR(OkIf(written >= 0));
    bytes.remove_prefix(written);
    offset += written;
  }
  return absl::OkStatus();
}

absl::Status File::Truncate(off_t size) const { return OkIf(ftruncate(descriptor_, size) == 0); }

absl::Status File::Sync() const { return OkIf(fdatasync(descriptor_) == 0); }

absl::Status File::Close() {
  return OkIf(descriptor_ < 0 || close(std::exchange(descriptor_, -1)) == 0);
}

absl::StatusOr<std::string> ReadStartOf(const std::string& path, size_t bytes) {
  ASSIGN_OR_RETURN(const File file, File::Open(path, O_RDONLY));
  return file.ReadAt(0, bytes);
}

std::string RealPath(const std::string& path) {
  std::error_code error;
  const std::filesystem::path real =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return error ? path : real.string();
}

absl::Status SyncFolderOf(const std::string& path) {
  const absl::StatusOr<File> folder =
      File::Open(std::filesystem::path(path).parent_path() / ".", O_RDONLY);
  // A folder may be writable but not readable, and some file systems sync no folders.
  if (absl::IsPermissionDenied(folder.status())) return absl::OkStatus();
  RETURN_IF_ERROR(folder.status());
  return OkIf(fsync(folder->descriptor()) == 0 || errno == EINVAL);
}

}  // namespace nqueens
