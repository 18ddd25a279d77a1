// Files whose every failure is seen. A stream makes a failed open or read look like an empty file,
// and on a cluster's file system both do fail.
#pragma once

#include <sys/stat.h>

#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"

namespace nqueens {

// The message of each error here is the system's alone. NotFound proves that there is no such file.
absl::Status SystemError(int number);

class File {
 public:
  static absl::StatusOr<File> Open(const std::string& path, int flags, mode_t mode = 0666);

  explicit File(int descriptor) : descriptor_(descriptor) {}
  File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  File& operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~File() { Close().IgnoreError(); }

  int descriptor() const { return descriptor_; }
  absl::StatusOr<struct stat> Stat() const;
  // Whether the path still names this very file.
  absl::StatusOr<bool> IsAt(const std::string& path) const;

  // Fewer bytes only at the end of the file.
  absl::StatusOr<std::string> ReadAt(off_t offset, size_t bytes) const;
  absl::Status WriteAt(off_t offset, std::string_view bytes) const;
  absl::Status Truncate(off_t size) const;
  absl::Status Sync() const;
  // A network file system may report a failed write only here.
  absl::Status Close();

 private:
  int descriptor_;
};

// Opens the file anew, which makes a network file system look again.
absl::StatusOr<std::string> ReadStartOf(const std::string& path, size_t bytes);

// Absolute, and past any links, as far as it exists.
std::string RealPath(const std::string& path);

// Makes a file's name last through a power cut.
absl::Status SyncFolderOf(const std::string& path);

}  // namespace nqueens
