#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

struct gzFile_s;

namespace nqueens {

// A file or a pipe that is read once from its start, unpacked if it is gzipped, and turned into
// UTF-8 if it has the byte-order mark of UTF-16. Errors are InvalidArgument.
class Input {
 public:
  static constexpr size_t kPieceBytes = 1 << 16;

  // "-" is standard input.
  static absl::StatusOr<Input> Open(const std::string& path);
  // Leaves the descriptor open.
  static absl::StatusOr<Input> Of(int descriptor);
  explicit Input(std::string text) : piece_(std::move(text)) {}

  // The next bytes, which are none only at the end. The first piece is whole, unless it is the
  // last.
  absl::StatusOr<std::string_view> Peek();
  void Skip(size_t bytes) {
    skipped_ += bytes;
    offset_ += static_cast<off_t>(bytes);
  }

  // How many bytes have been skipped.
  off_t offset() const { return offset_; }
  bool IsGzipped() const;
  bool IsUtf16() const { return converter_ != nullptr; }

 private:
  struct Closer {
    void operator()(gzFile_s* file) const;
    void operator()(void* converter) const;
  };

  absl::Status Convert();

  std::unique_ptr<gzFile_s, Closer> file_;
  std::unique_ptr<void, Closer> converter_;
  std::string unconverted_;  // Half a character.
  std::string piece_;
  size_t skipped_ = 0;
  off_t offset_ = 0;
};

// Without any byte-order mark. Errors name the file.
absl::StatusOr<std::string> ReadSmallFile(const std::string& path, size_t most_bytes = 1 << 20);

}  // namespace nqueens
