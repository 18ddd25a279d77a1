// The cleaning pass, and what the recognizers share.
#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/boards/formats.h"
#include "client/files.h"

namespace nqueens::boards {
namespace {

// A '#' is also a blocked square, so it starts a comment only if words follow it.
std::string WithoutComment(std::string text, const Symbols& symbols) {
  if (text.starts_with("```") || text.starts_with("~~~"))
    return symbols.IsNamed(text[0]) ? text : "";
  if (text.starts_with("#const ")) return text.substr(0, text.find('%'));
  for (const char* mark : {"//", "$", "%"}) {
    if (!symbols.IsNamed(mark[0])) text.resize(std::min(text.size(), text.find(mark)));
  }
  const auto is_drawing = [&](char letter) {
    return symbols.IsNamed(letter) ||
           std::string_view(".qx#* \t,;\"").find(letter) != std::string::npos;
  };
  if (text.starts_with(';') && !std::ranges::all_of(text, is_drawing)) return "";
  const size_t foreign = std::ranges::find_if_not(text, is_drawing) - text.begin();
  if (foreign == text.size()) return text;
  // Rows of other styles have no words, but for labels; a heading in hashes and dashes is no row.
  const auto is_wordy = [&](char letter) {
    return absl::ascii_isalpha(letter) && !is_drawing(letter);
  };
  const bool is_remark = text.starts_with('#') && !symbols.IsNamed('#') &&
                         text.find_first_of("_0") == std::string::npos &&
                         text.find_first_of("123456789=+") != std::string::npos;
  if (!is_remark && std::ranges::none_of(text, is_wordy) &&
      (text.starts_with('#') || text.find('/') == std::string::npos))
    return text;
  const size_t hash = text.rfind('#', foreign);
  if (hash == std::string::npos) return text.substr(0, text.find('#'));
  return text.substr(0, text.find_last_not_of('#', hash) + 1);
}

// A spreadsheet may leave free squares empty. That is sure only if it is square and marks no other.
std::string WithBlanksFilled(const std::string& text, const Symbols& symbols) {
  const std::vector<std::string> rows = WordsOf(text, "\n");
  const size_t first = text.find_first_of(",;\t");
  if (first == std::string::npos) return text;
  std::string filled;
  for (const std::string& row : rows) {
    const std::vector<std::string> cells = absl::StrSplit(row, text[first]);
    if (cells.size() != rows.size()) return text;
    for (const std::string& cell : cells) {
      const std::string mark = absl::AsciiStrToLower(absl::StripAsciiWhitespace(cell));
      const bool is_mark =
          mark.size() == 1 && (absl::StrContains("qx#*", mark) || symbols.IsNamed(mark[0]));
      if (!mark.empty() && !is_mark) return text;
      filled += is_mark ? mark : ".";
    }
    filled += '\n';
  }
  return filled;
}

// Takes off the mark of a quotation, and turns "[q][ ]" into "|q| |".
std::string Undecorated(std::string text, const Symbols& symbols) {
  if (text.starts_with('>') && !symbols.IsNamed('>')) text.erase(0, text.find_first_not_of("> "));
  const std::string bars =
      absl::StrReplaceAll(text, {{"] [", "|"}, {"][", "|"}, {"[", "|"}, {"]", "|"}});
  bool is_boxed = text.starts_with('[') && bars.size() > 4 && bars.size() % 2 == 1;
  for (size_t i = 0; i < bars.size(); ++i) is_boxed &= (bars[i] == '|') == (i % 2 == 0);
  return is_boxed ? bars : text;
}

}  // namespace

std::vector<Line> LinesOf(const std::string& bytes, const Symbols& symbols) {
  const std::string text =
      WithBlanksFilled(absl::StrReplaceAll(Normalized(bytes), symbols.stand_ins()), symbols);
  std::vector<Line> lines;
  int number = 0;
  for (const absl::string_view raw : absl::StrSplit(text, '\n')) {
    std::string kept = WithoutComment(
        Undecorated(absl::AsciiStrToLower(absl::StripAsciiWhitespace(raw)), symbols), symbols);
    absl::StripAsciiWhitespace(&kept);
    ++number;
    if (!kept.empty()) lines.push_back({number, std::move(kept)});
  }
  return lines;
}

std::string Quoted(const std::string& text) {
  std::string shown = text.substr(0, 24);
  std::ranges::replace_if(
      shown, [](char letter) { return !absl::ascii_isprint(letter); }, '?');
  return "'" + shown + (text.size() > shown.size() ? "...'" : "'");
}

std::vector<std::string> WordsOf(const std::string& text, const char* separators) {
  return absl::StrSplit(text, absl::ByAnyChar(separators), absl::SkipEmpty());
}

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

absl::Status CheckHeading(const Line& heading, int n, std::string& doubt) {
  if (StatedSize(heading).value_or(n) != n) {
    return Malformed(heading.number, "the size ", Quoted(heading.text),
                     " does not fit the board below, which is ", n, " by ", n);
  }
  const auto is_number = [](const std::string& word) {
    return std::ranges::all_of(word, absl::ascii_isdigit);
  };
  if (std::ranges::count_if(WordsOf(heading.text, " \t,;=()[]{}"), is_number) < 4)
    return absl::OkStatus();
  if (n < 4)
    return Malformed(heading.number, Quoted(heading.text), " is no row, and starts no board");
  doubt =
      absl::StrCat("line ", heading.number, ", ", Quoted(heading.text), ", was skipped as a title");
  return absl::OkStatus();
}

absl::Status CheckSize(int line, int64_t n, int largest) {
  if (n >= 0 && n <= largest) return absl::OkStatus();
  return Malformed(line, "the size must be from 0 to ", largest, ", not ", n);
}

}  // namespace nqueens::boards
