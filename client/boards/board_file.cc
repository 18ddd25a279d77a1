// Finds where a board starts in a file, and in which format.
#include <algorithm>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "client/boards/formats.h"
#include "client/files.h"
#include "kernels/status_macros.h"

namespace nqueens {
namespace boards {
namespace {

// A '#' is also a blocked square, so it starts a comment only if words follow it.
std::string WithoutComment(std::string text) {
  for (const char* mark : {"//", "$", "%"}) text.resize(std::min(text.size(), text.find(mark)));
  if (text.starts_with(';') && !std::ranges::all_of(text, IsGridCharacter)) return "";
  const size_t foreign = std::ranges::find_if_not(text, IsGridCharacter) - text.begin();
  if (foreign == text.size()) return text;
  const size_t hash = text.rfind('#', foreign);
  if (hash == std::string::npos) return text.substr(0, text.find('#'));
  return text.substr(0, text.find_last_not_of('#', hash) + 1);
}

std::vector<Line> LinesOf(const std::string& text) {
  std::vector<Line> lines;
  int number = 0;
  for (const absl::string_view raw : absl::StrSplit(text, '\n')) {
    std::string kept = WithoutComment(absl::AsciiStrToLower(absl::StripAsciiWhitespace(raw)));
    absl::StripAsciiWhitespace(&kept);
    ++number;
    if (!kept.empty()) lines.push_back({number, std::move(kept)});
  }
  return lines;
}

std::vector<std::string> WordsOf(const std::string& text, const char* separators) {
  return absl::StrSplit(text, absl::ByAnyChar(separators), absl::SkipEmpty());
}

// A row with a slip in it is still a row, not a title.
bool StartsGrid(const Line& line) {
  const auto others = std::ssize(line.text) - std::ranges::count_if(line.text, IsGridCharacter);
  return std::ranges::count_if(line.text, IsCell) > others;
}

bool StartsFen(const Line& line) {
  const std::string word = line.text.substr(0, line.text.find_first_of(" \t"));
  const auto slashes = std::ranges::count(word, '/');
  const size_t foreign = word.find_first_not_of("0123456789q/\",");
  return slashes > 2 || (slashes > 0 && foreign == std::string::npos);
}

bool StartsParameters(const Line& line) {
  const std::vector<std::string> words = WordsOf(line.text, " \t=");
  if (words.empty()) return false;
  const auto is = [&](std::initializer_list<const char*> names) {
    return std::ranges::count(names, words[0]) != 0;
  };
  return line.text.starts_with('{') || is({"letting", "language"}) ||
         (absl::StrContains(line.text, '=') && is({"n", "blocks", "init", "diags", "numdiags"}));
}

// "8", "8x8", "8 8", "n = 8" or "size: 8". Sides that differ give -1.
std::optional<int> StatedSize(const Line& line) {
  std::vector<std::string> words = WordsOf(line.text, " \t=:,;x\"");
  if (!words.empty() && (words[0] == "n" || words[0] == "size")) words.erase(words.begin());
  int size = 0;
  if (words.empty() || words.size() > 2 || !absl::SimpleAtoi(words.back(), &size) ||
      !absl::SimpleAtoi(words.front(), &size)) {
    return std::nullopt;
  }
  return words.front() == words.back() ? size : -1;
}

absl::StatusOr<Constraints> ParseLines(std::span<const Line> lines) {
  constexpr size_t kMostHeadings = 3;
  for (size_t first = 0; first < lines.size() && first <= kMostHeadings; ++first) {
    const std::span<const Line> rest = lines.subspan(first);
    const bool heads_picture =
        StatedSize(rest[0]) && rest.size() > 1 && (StartsGrid(rest[1]) || StartsFen(rest[1]));
    if (heads_picture) continue;
    const auto parse = StartsParameters(rest[0]) ? ParseParameters
                       : StartsFen(rest[0])      ? ParseFen
                       : StartsGrid(rest[0])     ? ParseGrid
                                                 : nullptr;
    if (parse == nullptr) continue;
    ASSIGN_OR_RETURN(const Constraints board, parse(rest));
    for (const Line& heading : lines.first(first)) {
      if (StatedSize(heading).value_or(board.n) == board.n) continue;
      return Malformed(heading.number, "the size ", Quoted(heading.text),
                       " does not fit the board below, which is ", board.n, " by ", board.n);
    }
    return board;
  }
  if (lines.empty()) return absl::InvalidArgumentError("it holds no board");
  return Malformed(lines[0].number, Quoted(lines[0].text),
                   " starts no grid, FEN, Essence parameters or JSON");
}

}  // namespace

std::string Quoted(const std::string& text) {
  std::string shown = text.substr(0, 24);
  std::ranges::replace_if(
      shown, [](char letter) { return !absl::ascii_isprint(letter); }, '?');
  return "'" + shown + (text.size() > shown.size() ? "...'" : "'");
}

}  // namespace boards

absl::StatusOr<Constraints> ParseBoard(const std::string& bytes) {
  return boards::ParseLines(boards::LinesOf(Normalized(bytes)));
}

}  // namespace nqueens
