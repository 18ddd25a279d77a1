#include "client/boards/document.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"

namespace nqueens::boards {
namespace {

bool IsPadding(Text text) { return RE2::FullMatch(text, R"([\s,;"]*)"_re); }

}  // namespace

Document::Document(std::string text, const BoardHints& own_hints)
    : hints(own_hints), symbols(hints.symbols), text_(std::move(text)) {
  absl::StrReplaceAll(symbols.stand_ins(), &text_);
  absl::AsciiStrToLower(&text_);
  Require(text_.find('\0') == std::string::npos, 0, "it has zero bytes; save it as UTF-8 text");
  int number = 0;
  for (const absl::string_view raw : absl::StrSplit(text_, '\n')) {
    ++number;
    Text line(raw.data(), raw.size());
    if (!line.empty()) RE2::Consume(&line, symbols.IsNamed('>') ? " *"_re : "[> ]*"_re);
    while (!line.empty() && line[line.size() - 1] == ' ') line.remove_suffix(1);
    if (line.empty() || RE2::FullMatch(line, R"((```|~~~) ?[\w+-]*[\s,;]*)"_re)) continue;
    Require(!RE2::PartialMatch(line, R"(#(n/a|ref!|div/0!|value!|name\?|num!|null!))"_re), number,
            "it has a spreadsheet's error in place of a value");
    const Text data = line.substr(0, CommentIn(line));
    const Line comment = {number, Line::kComment, line.substr(data.size())};
    if (!IsPadding(data)) {
      lines.push_back({number, Line::kText, data});
      if (!comment.text.empty()) remarks.push_back(comment);
    } else {
      lines.push_back(comment.text.empty() ? Line{number, Line::kEmptyRow, data} : comment);
    }
    Require(lines.size() <= kMostBoardLines, 0, "it has too many lines: the limit is ",
            kMostBoardLines);
  }
}

// Where it starts; or else the end. A '#' is also a blocked square, and a ';' parts cells.
size_t Document::CommentIn(Text text) const {
  if (RE2::FullMatch(text,
                     R"("?(#+ ?([2-9a-pr-wyz]|1\b)[^.#_]*|#+ [-=]{3,}.*|;+ *[a-z]{3}[^;]*))"_re) &&
      !RE2::PartialMatch(text, "^#const "_re) && !symbols.IsNamed('#')) {
    return 0;
  }
  for (size_t at = 0; at < text.size(); ++at) {
    const Text rest = text.substr(at);
    if (text[at] == '#' && HasWord(rest.substr(0, rest.find('#', 1))) &&
        rest.substr(0, 7) != "#const ") {
      while (at > 0 && text[at - 1] == '#') --at;
      return at;
    }
    const bool is_mark = text[at] == '%' || text[at] == '$' || rest.substr(0, 2) == "/*" ||
                         (rest.substr(0, 2) == "//" && (at == 0 || text[at - 1] != ':'));
    if (is_mark && !symbols.IsNamed(text[at])) return at;
  }
  return text.size();
}

bool Document::HasWord(Text text) const {
  const auto is_letter = [](char byte) {
    return absl::ascii_isalpha(byte) || !absl::ascii_isascii(byte);
  };
  return std::adjacent_find(text.begin(), text.end(), [&](char one, char next) {
           return is_letter(one) && is_letter(next) &&
                  !(symbols.IsCell(one) && symbols.IsCell(next));
         }) != text.end();
}

bool Document::Has(const RE2& pattern) const {
  return std::ranges::any_of(lines, [&](const Line& line) {
    return line.kind == Line::kText && RE2::PartialMatch(line.text, pattern);
  });
}

void Document::Is(const char* format, std::string_view flags) const {
  for (const auto& [flag, is_given] : {std::pair("--symbols", !hints.symbols.empty()),
                                       {"--layout", !hints.layout.empty()},
                                       {"--origin", hints.origin.has_value()}}) {
    Require(!is_given || flags.find(flag) != std::string::npos, 0, flag, " does not apply to ",
            format);
  }
}

void Document::Skip(const Line& line, const char* wanted) {
  if (line.kind == Line::kEmptyRow || RE2::FullMatch(line.text, R"("?([-=_*~]{3,}|\*)[\s,;"]*)"_re))
    return;
  // A row with a slip in it is no prose.
  const bool is_prose =
      HasWord(line.text) && RE2::PartialMatch(line.text, R"([a-pr-wyz].*[a-pr-wyz]|^[^._]*$)"_re);
  Require(line.kind == Line::kComment || is_prose || IsOnlyASize(line.text), line.number,
          Quoted(line.text), " is not ", wanted);
  remarks.push_back(line);
}

void Document::Add(Constraints board, int last_line, int origin, int largest) {
  Require(boards.size() < kMostBoards, 0, "it has too many boards: the limit is ", kMostBoards);
  Require(board.n >= 0 && board.n <= largest, last_line, "the size must be from 0 to ", largest,
          ", not ", board.n);
  for (std::vector<Square>* squares : {&board.queens, &board.blocks}) {
    squares->shrink_to_fit();
    for (const auto [row, column] : *squares) {
      Require(std::min(row, column) >= 0 && std::max(row, column) < board.n, last_line, "(",
              row + origin, ", ", column + origin,
              ") is off the board that ends here, which counts from ", origin, " to ",
              board.n + origin - 1);
    }
  }
  boards.push_back(std::move(board));
  last_lines.push_back(last_line);
}

}  // namespace nqueens::boards
