// Bare numbers do not say what they are. Each layout that the flags allow is tried with each
// origin. A file is read only if all that fit it agree, or one of them makes whole solutions of it.
#include "absl/hash/hash.h"
#include "absl/strings/str_join.h"
#include "client/boards/layouts.h"

namespace nqueens::boards {
namespace {

// Its boards are not kept, since a file may have many, and many readings.
struct Reading {
  std::string layout;
  int origin;
  int n;
  bool is_solved = false;
  size_t fingerprint = 0;  // 0 while the size is not known.
};

Reading Try(Reading reading, const Numbers& numbers, Document& document) {
  ReadLayout(numbers, reading.layout, reading.origin, reading.n, document);
  Constraints& first = document.boards.front();
  if (first.n == kUnknownSize) {
    // A whole solution gives its own size.
    first.n = static_cast<int>(first.queens.size());
    const auto is_on = [&](Square queen) { return std::max(queen.row, queen.column) < first.n; };
    if (!std::ranges::all_of(first.queens, is_on) || !IsWholeSolution(first)) return reading;
    reading.n = first.n;
  }
  reading.is_solved = std::ranges::all_of(document.boards, IsWholeSolution);
  for (const auto& [n, queens, blocks] : document.boards) {
    reading.fingerprint = absl::HashOf(reading.fingerprint, n, queens.size());
    for (const std::vector<Square>* squares : {&queens, &blocks}) {
      for (const auto [row, column] : *squares)
        reading.fingerprint = absl::HashOf(reading.fingerprint, row, column);
    }
  }
  return reading;
}

bool Agree(const std::vector<Reading>& readings) {
  return !readings.empty() && readings[0].fingerprint != 0 &&
         std::ranges::count(readings, readings[0].fingerprint, &Reading::fingerprint) ==
             std::ssize(readings);
}

Reading Choose(const Numbers& numbers, bool is_table, bool is_obscure, Document& document) {
  const auto& [given_n, symbols, layout, origin] = document.hints;
  const int n = StatedSize(document).value_or(kUnknownSize);
  // One number is a size; but 0 is how the one solution of N=1 is printed.
  if (numbers.values.size() == 1 && layout.empty() && !origin && !is_obscure)
    return {numbers.values[0] == 0 && n != 0 ? "columns" : "sizes", 0, n};
  std::vector<Reading> readings;
  std::vector<std::string> flags;
  std::string misfit =
      "its numbers fit no layout, or are off the board; see --layout, --origin and N";
  for (const std::string name : kLayouts) {
    const bool is_allowed =
        layout.empty() ? !is_table || name == "queens" || name == "blocks" : name == layout;
    const bool has_origin = !name.ends_with("sizes");
    for (const int from : {0, 1}) {
      if (!is_allowed || (has_origin ? origin.value_or(from) != from : origin || from == 1))
        continue;
      try {
        readings.push_back(Try({name, from, n}, numbers, document));
        flags.push_back(absl::StrCat(readings.back().fingerprint == 0 ? "N " : "", "--layout ",
                                     name, has_origin ? absl::StrCat(" --origin ", from) : ""));
      } catch (const Refusal& refusal) {
        if (document.boards.size() == kMostBoards) throw;
        if (!layout.empty() || is_table) misfit = refusal.what();
      }
    }
  }
  Require(!readings.empty(), 0, misfit);
  is_obscure |= readings[0].layout.ends_with("sizes") && numbers.groups.size() == 1;
  if (Agree(readings) && !(is_obscure && layout.empty())) return readings[0];
  std::erase_if(readings, [](const Reading& reading) { return !reading.is_solved; });
  Require(Agree(readings), 0,
          "its numbers do not say what they are; give one of: ", absl::StrJoin(flags, "; "));
  return readings[0];
}

}  // namespace

bool ReadNumbers(Document& document) {
  document.Is("bare numbers", "--layout --origin");
  const std::string& layout = document.hints.layout;
  Require(layout.empty() || std::ranges::count(kLayouts, layout) > 0, 0, "--layout must be one of ",
          absl::StrJoin(kLayouts, ", "));
  // A table's header names its two columns. pandas and R put one of row numbers before them.
  const RE2& header =
      R"re(([#% ]*|"?"?[,;\t])"?(?:(?:row|r|y)[\s,;"]+(?:col(?:umn)?|c|x)|(col(?:umn)?|c|x)[\s,;"]+(?:row|r|y))[\s,;"]*)re"_re;
  std::string corner;
  std::string column_first;
  const bool is_table = std::erase_if(document.lines, [&](const Line& line) {
                          return RE2::FullMatch(line.text, header, &corner, &column_first);
                        }) > 0;
  Numbers numbers;
  std::vector<int>& values = numbers.values;
  bool is_open = false;  // Within brackets, a group goes on in the next line.
  const auto scan = [&](int line, Text text, std::optional<Role> role) {
    // Columns of one digit each need no spaces.
    const bool is_packed = layout == "columns" && RE2::FullMatch(text, R"(\d{4,10})"_re);
    if (RE2::PartialMatch(corner, "[,;\t]"_re)) RE2::Consume(&text, R"("?\d+"?[,;\t])"_re);
    for (std::string token = "("; !token.empty();) {
      RE2::FindAndConsume(&text, is_packed ? R"((\d|$))"_re : R"((-?\d+|[\[\](){}]|$)(?:\.0*)?)"_re,
                          &token);
      const bool is_bracket = token.find_first_of("[](){}") == 0;
      if (!is_bracket && !token.empty()) values.push_back(std::stoi(token));
      const int size = static_cast<int>(values.size()) -
                       (numbers.groups.empty() ? 0 : numbers.groups.back().end);
      if (size > 0 && (is_bracket || (token.empty() && !is_open))) {
        Require(!is_table || size == 2, line, "it has ", size,
                " numbers, but the header names two");
        if (!column_first.empty()) std::swap(values.back(), values[values.size() - 2]);
        numbers.groups.push_back({static_cast<int>(values.size()), line, role});
      }
      if (is_bracket) is_open = token.find_first_of("[({") == 0;
    }
  };
  const RE2& items =
      R"([\s,;"'\[\](){}]*((-1|\d{1,9})(\.0*)?([\s,;"'\[\](){}]+|$))+\.?\s*|[\s,;]*[\[\](){}][\s,;\[\](){}]*)"_re;
  const bool is_obscure =
      WalkList(document, items, "a list of whole numbers, nor of any other format", scan);
  // Such as "n = 8".
  if (values.empty() && document.lines.size() == 1 && IsOnlyASize(document.lines[0].text))
    scan(1, std::to_string(StatedSize(document).value_or(0)), {});
  Require(!is_open, 0, "a bracket is never closed");
  Require(!values.empty(), 0, "it holds no board",
          document.lines.empty() ? ""
                                 : ", only lines that read as prose; if they are rows of a grid, "
                                   "name their characters with --symbols");
  const Reading reading = Choose(numbers, is_table, is_obscure, document);
  ReadLayout(numbers, reading.layout, reading.origin, reading.n, document);
  return true;
}

}  // namespace nqueens::boards
