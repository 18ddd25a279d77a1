// The cleaning pass, and what the recognizers share.
#include <algorithm>

#include "absl/strings/ascii.h"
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

}  // namespace

std::vector<Line> LinesOf(const std::string& bytes, const Symbols& symbols) {
  const std::string text = absl::StrReplaceAll(Normalized(bytes), symbols.stand_ins());
  std::vector<Line> lines;
  int number = 0;
  for (const absl::string_view raw : absl::StrSplit(text, '\n')) {
    std::string kept =
        WithoutComment(absl::AsciiStrToLower(absl::StripAsciiWhitespace(raw)), symbols);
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

absl::Status CheckSize(int line, int64_t n, int largest) {
  if (n >= 0 && n <= largest) return absl::OkStatus();
  return Malformed(line, "the size must be from 0 to ", largest, ", not ", n);
}

}  // namespace nqueens::boards
