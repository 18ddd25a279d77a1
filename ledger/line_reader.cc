#include "ledger/line_reader.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "kernels/base/status_macros.h"

namespace nqueens {

absl::StatusOr<bool> LineReader::Next() {
  do {
    if (is_torn_) return false;
    RETURN_IF_ERROR(ReadLine());
    if (number_ == 1) text_.erase(0, text_.find_first_not_of("\xEF\xBB\xBF"));
    absl::StripAsciiWhitespace(&text_);
  } while (text_.empty() || text_.starts_with('#'));
  return true;
}

absl::Status LineReader::ReadLine() {
  constexpr size_t kMostBytes = 4 << 20;
  ++number_;
  start_ = input_.offset();
  text_.clear();
  for (;;) {
    const absl::StatusOr<std::string_view> piece = input_.Peek();
    if (!piece.ok()) return Malformed("it cannot be read: ", piece.status().message());
    const size_t end =
        std::ranges::find_if(*piece, [](char byte) { return byte == '\n' || byte == '\r'; }) -
        piece->begin();
    text_ += piece->substr(0, end);
    if (text_.size() > kMostBytes) return Malformed("it is over 4 MB long");
    input_.Skip(std::min(end + 1, piece->size()));
    is_torn_ = piece->empty();
    if (end == piece->size() && !is_torn_) continue;
    if (is_torn_) return absl::OkStatus();
    const bool is_return = (*piece)[end] == '\r';
    if (!std::exchange(follows_return_, is_return) || is_return || !text_.empty())
      return absl::OkStatus();
    start_ = input_.offset();
  }
}

}  // namespace nqueens
