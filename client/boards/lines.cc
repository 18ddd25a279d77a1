// The cleaning pass, and what the recognizers share.
#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/boards/formats.h"
#include "client/encoding.h"

namespace nqueens::boards {
namespace {

// A '#' is also a blocked square, so it starts a comment only if words follow it.
std::string WithoutComment(std::string text, const Symbols& symbols) {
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

std::vector<std::string> CellsOfSheetRow(const std::string& text) {
  const size_t first = text.find_first_of(",;\t");
  if (first == std::string::npos) return {text};
  return absl::StrSplit(absl::StrReplaceAll(text, {{"\"", ""}, {" ", ""}}), text[first]);
}

// A spreadsheet may leave free squares empty, if it marks no free one. Rows that would make no
// square board are filled too if they have marks, so that they are refused, and not passed over.
void FillBlanks(std::vector<Line>& lines, const Symbols& symbols) {
  struct Row {
    Line* line;
    std::string squares;
  };
  std::vector<std::vector<Row>> sheets(1);
  bool marks_free = false;
  for (Line& line : lines) {
    std::vector<std::string> cells = CellsOfSheetRow(line.text);
    const auto is_mark = [&](const std::string& cell) {
      return cell.size() == 1 && (absl::StrContains("qx#*", cell) || symbols.IsNamed(cell[0]));
    };
    const bool has_label =
        cells.size() > 4 && !is_mark(cells[0]) && !cells[0].empty() &&
        (cells[0].size() == 1 || std::ranges::all_of(cells[0], absl::ascii_isdigit));
    if (has_label) std::erase(line.text, '"');
    std::string squares;
    for (const std::string& cell : std::span(cells).subspan(has_label ? 1 : 0))
      squares += cell.empty() ? '.' : is_mark(cell) ? cell[0] : '?';
    marks_free |= cells.size() > 1 && std::ranges::any_of(cells, [&](const std::string& cell) {
                    return cell.size() == 1 && !is_mark(cell) && absl::StrContains("._-", cell);
                  });
    const bool is_row = cells.size() > 1 && !absl::StrContains(squares, '?');
    if (!is_row || (!sheets.back().empty() && sheets.back()[0].squares.size() != squares.size()))
      sheets.emplace_back();
    if (is_row) sheets.back().push_back({&line, squares});
  }
  if (marks_free) return;
  for (const std::vector<Row>& sheet : sheets) {
    const auto has_mark = [](const Row& row) {
      return row.squares.find_first_not_of('.') != std::string::npos;
    };
    const auto has_gap = [](const Row& row) {
      return row.squares.find('.') < row.squares.size() - 1;
    };
    const bool is_square = sheet.size() > 1 && sheet.size() == sheet[0].squares.size();
    if (!is_square &&
        !(std::ranges::any_of(sheet, has_mark) && std::ranges::any_of(sheet, has_gap)))
      continue;
    for (const Row& row : sheet) row.line->text = row.squares;
  }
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

absl::StatusOr<std::vector<Line>> LinesOf(const std::string& bytes, const Symbols& symbols,
                                          std::string& doubt) {
  const std::string text =
      absl::AsciiStrToLower(absl::StrReplaceAll(Normalized(bytes), symbols.stand_ins()));
  std::vector<Line> lines;
  int number = 0;
  for (const absl::string_view raw : absl::StrSplit(text, '\n')) {
    if (++number; !raw.empty()) lines.push_back({number, std::string(raw)});
  }
  FillBlanks(lines, symbols);
  int fences = 0;
  for (auto& [at, kept] : lines) {
    for (const char* error : {"#n/a", "#ref!", "#div/0!", "#value!", "#name?", "#num!", "#null!"}) {
      if (absl::StrContains(kept, error) && std::ranges::count(CellsOfSheetRow(kept), error) > 0)
        return Malformed(at, absl::AsciiStrToUpper(error),
                         " is a spreadsheet's error, not a value");
    }
    kept = Undecorated(std::string(absl::StripAsciiWhitespace(kept)), symbols);
    const bool is_fence =
        (kept.starts_with("```") || kept.starts_with("~~~")) && !symbols.IsNamed(kept[0]);
    fences += is_fence ? 1 : 0;
    kept = std::string(absl::StripAsciiWhitespace(WithoutComment(kept, symbols)));
    const auto is_wordy = [&](char letter) {
      return absl::ascii_isalpha(letter) && !symbols.IsCell(letter);
    };
    const bool is_prose =
        fences > 0 && fences % 2 == 0 && std::ranges::count_if(kept, is_wordy) > 2;
    if (is_prose && !is_fence && std::ranges::any_of(kept, absl::ascii_isdigit))
      doubt = absl::StrCat("line ", at, ", ", Quoted(kept), ", was skipped as prose");
    if (is_fence || is_prose) kept.clear();
  }
  std::erase_if(lines, [](const Line& line) { return line.text.empty(); });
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
