#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "disk/input.h"

namespace nqueens {

// Reads a file of any length line by line, past blank lines, comments and the habits of Windows.
class LineReader {
 public:
  explicit LineReader(Input& input) : input_(input) {}

  // False at the end.
  absl::StatusOr<bool> Next();

  const std::string& text() const { return text_; }
  // Whether the file ends within this line, as it may after a crash.
  bool is_torn() const { return is_torn_; }
  // Whether it has zero bytes, which a power cut leaves in place of a write.
  bool has_zeros() const { return text_.find('\0') != std::string::npos; }
  // Where it starts in the file; at the end, where the last line end is.
  off_t start() const { return start_; }

  template <typename... Pieces>
  absl::Status Malformed(const Pieces&... cause) const {
    return absl::InvalidArgumentError(absl::StrCat("line ", number_, ": ", cause...));
  }

  template <typename... Pieces>
  absl::Status Wrong(const Pieces&... cause) const {
    return absl::DataLossError(absl::StrCat("line ", number_, ": ", cause...));
  }

 private:
  absl::Status ReadLine();

  Input& input_;
  std::string text_;
  int64_t number_ = 0;
  off_t start_ = 0;
  bool is_torn_ = false;
  bool follows_return_ = false;
};

}  // namespace nqueens
