#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "disk/file.h"

namespace nqueens {

// A file that takes its name only once it is whole and on the disk.
// Unless it is committed, nothing of it stays. Errors name it.
class NewFile {
 public:
  // InvalidArgument if it cannot be made.
  static absl::StatusOr<std::unique_ptr<NewFile>> Begin(const std::string& path,
                                                        mode_t mode = 0666);
  ~NewFile();

  absl::Status Append(std::string_view bytes);
  off_t size() const { return written_ + std::ssize(unwritten_); }
  // Exactly so many of the bytes that were appended.
  absl::StatusOr<std::string> ReadAt(off_t offset, size_t bytes);

  // It fails if the name is taken.
  absl::Status Commit();
  // It takes the place of any file with its name.
  absl::Status Replace();

 private:
  NewFile(std::string path, std::string partial, File file)
      : path_(std::move(path)), partial_(std::move(partial)), file_(std::move(file)) {}

  absl::Status Flush();
  absl::Status Finish();
  absl::Status Named(const absl::Status& status) const;

  std::string path_;
  std::string partial_;
  File file_;
  off_t written_ = 0;
  std::string unwritten_;
};

}  // namespace nqueens
