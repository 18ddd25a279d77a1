#pragma once

#include <istream>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

namespace nqueens {

// Reads a file of any length line by line, past blank lines, comments and the habits of Windows.
class LineReader {
 public:
  explicit LineReader(std::istream& in) : in_(in), buffer_(kMostBytes, '\0') {}

  // False at the end.
  absl::StatusOr<bool> Next() {
    do {
      ++number_;
      in_.getline(buffer_.data(), kMostBytes);
      if (in_.fail() && in_.eof()) return false;
      if (in_.fail()) return Malformed("it cannot be read, or is over 4 MB long");
      // UTF-16 is ASCII between zeros, here.
      text_.assign(buffer_, 0, in_.gcount());
      std::erase(text_, '\0');
      if (number_ == 1) text_.erase(0, text_.find_first_not_of("\xEF\xBB\xBF\xFE\xFF"));
      absl::StripAsciiWhitespace(&text_);
    } while (text_.empty() || text_.starts_with('#'));
    return true;
  }

  // Whether the file ends within this line, as it may after a crash.
  bool is_torn() const { return in_.eof(); }
  const std::string& text() const { return text_; }

  template <typename... Pieces>
  absl::Status Malformed(const Pieces&... cause) const {
    return absl::InvalidArgumentError(absl::StrCat("line ", number_, ": ", cause...));
  }

  template <typename... Pieces>
  absl::Status Wrong(const Pieces&... cause) const {
    return absl::DataLossError(absl::StrCat("line ", number_, ": ", cause...));
  }

 private:
  static constexpr std::streamsize kMostBytes = 4 << 20;

  std::istream& in_;
  std::string buffer_;
  std::string text_;
  int64_t number_ = 0;
};

}  // namespace nqueens
