#include "client/options/numbers.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace nqueens {
namespace {

absl::Status Expected(const std::string& what, const std::string& text) {
  return absl::InvalidArgumentError(
      absl::StrCat("must be ", what, ", not '", text.substr(0, 40), "'"));
}

}  // namespace

absl::StatusOr<int64_t> ParseInteger(const std::string& text, int64_t least, int64_t most) {
  int64_t value = 0;
  if (absl::SimpleAtoi(text, &value) && value >= least && value <= most) return value;
  return Expected(absl::StrCat("a whole number from ", least,
                               most == INT64_MAX ? " up" : absl::StrCat(" to ", most)),
                  text);
}

absl::StatusOr<double> ParseReal(const std::string& text, double least, double most) {
  double value = 0;
  if (absl::SimpleAtod(text, &value) && value >= least && value <= most) return value;
  return Expected(absl::StrCat("a number from ", least, " to ", std::llround(most)), text);
}

absl::StatusOr<Portion> ParsePortion(const std::string& text) {
  const size_t slash = text.find('/');
  const absl::StatusOr<int64_t> parts =
      ParseInteger(text.substr(slash + 1), 1, Portion::kMostParts);
  const absl::StatusOr<int64_t> index =
      ParseInteger(text.substr(0, slash), 0, parts.value_or(1) - 1);
  if (slash != std::string::npos && parts.ok() && index.ok()) return Portion{*index, *parts};
  return absl::InvalidArgumentError(absl::StrCat("must be I/K, with K from 1 to ",
                                                 Portion::kMostParts, " and I from 0 to K-1, not '",
                                                 text, "'"));
}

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

absl::StatusOr<uint32_t> ParseHex(const std::string& text) {
  uint32_t value = 0;
  if (absl::SimpleHexAtoi(text, &value)) return value;
  return Expected("a hexadecimal mask of up to 32 bits, such as 3c5a96", text);
}

}  // namespace nqueens
