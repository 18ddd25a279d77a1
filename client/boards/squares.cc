#include "client/boards/squares.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/options/numbers.h"

namespace nqueens {

absl::StatusOr<Square> ParseSquare(const std::string& text, int n) {
  const std::vector<std::string> halves = absl::StrSplit(text, ',');
  const auto number = [](absl::string_view digits) {
    return ParseInteger(std::string(absl::StripAsciiWhitespace(digits)), -kMaxCompletionSize,
                        kMaxCompletionSize);
  };
  const bool is_chess = halves.size() == 1 && !text.empty() && absl::ascii_isalpha(text[0]);
  const absl::StatusOr<int64_t> first = number(is_chess ? text.substr(1) : halves.front());
  const absl::StatusOr<int64_t> second =
      is_chess ? absl::ascii_tolower(text[0]) - 'a' : number(halves.back());
  if ((!is_chess && halves.size() != 2) || !first.ok() || !second.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat("'", text, "' is not a square; write ROW,COLUMN from 0, or as in chess: b4"));
  }
  const Square square = {static_cast<int>(is_chess ? n - *first : *first),
                         static_cast<int>(*second)};
  if (std::min(square.row, square.column) >= 0 && std::max(square.row, square.column) < n) {
    return square;
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the square ", text, " is off the ", n, " by ", n, " board",
                   is_chess ? "" : "; rows and columns count from 0"));
}

}  // namespace nqueens
