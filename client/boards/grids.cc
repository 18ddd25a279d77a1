// Boards that are drawn square by square. Brackets, quotes, bars, rules and labels are taken off,
// which leaves rows of one character a square, and headings.
#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/boards/formats.h"
#include "kernels/base/status_macros.h"

namespace nqueens::boards {
namespace {

constexpr size_t kMostHeadings = 3;
constexpr char kBetweenSquares[] = " \t,;\"'[]{}()";

bool HasOnly(const std::string& text, const char* letters) {
  return text.find_first_not_of(letters) == std::string::npos;
}

// A list's rows end at its brackets, or at the quotes of strings that have several squares.
std::vector<Line> RowsOfLists(std::span<const Line> lines) {
  std::vector<Line> rows;
  bool is_open = false;  // An array's row goes on in the next line.
  for (const auto& [number, whole] : lines) {
    const size_t bracket = whole.find_first_of("[{");
    const bool is_list = is_open || bracket != std::string::npos;
    const size_t name = bracket == std::string::npos ? bracket : whole.find_last_of("=(:", bracket);
    const std::string text = whole.substr(name + 1, whole.find("dtype") - name - 1);
    if (!std::exchange(is_open, false)) rows.push_back({number, ""});
    size_t quoted = 0;
    for (size_t i = 0; i < text.size(); ++i) {
      const bool is_quote = text[i] == '"' || text[i] == '\'';
      const bool ends_string = is_quote && quoted > 0 && i - quoted > 1 &&
                               (is_list || text.find_first_of("\"'", i + 1) != std::string::npos);
      if (is_quote) quoted = quoted == 0 ? i + 1 : 0;
      rows.back().text += text[i];
      if (ends_string || text[i] == ']' || text[i] == '}') rows.push_back({number, ""});
    }
    const std::string& last = rows.back().text;
    is_open = absl::StrContains(last, '[') && !HasOnly(last, kBetweenSquares);
  }
  std::erase_if(rows, [](const Line& row) { return HasOnly(row.text, kBetweenSquares); });
  return rows;
}

// Between bars, a blank is a square too.
std::vector<std::string> WordsOfRow(const std::string& text) {
  const std::vector<std::string> boxes = absl::StrSplit(text, '|');
  const auto is_one_square = [](const std::string& box) {
    return absl::StripAsciiWhitespace(box).size() <= 1;
  };
  std::string plain = absl::StrReplaceAll(text, {{"|", " "}, {":", " "}});
  if (boxes.size() > 2 && std::all_of(boxes.begin() + 1, boxes.end() - 1, is_one_square)) {
    plain = boxes.front();
    for (size_t i = 1; i + 1 < boxes.size(); ++i)
      plain += HasOnly(boxes[i], " \t") ? " . " : " " + boxes[i] + " ";
    plain += boxes.back();
  }
  std::vector<std::string> words = WordsOf(plain, kBetweenSquares);
  for (std::string& word : words) {
    // As programs print them: 1., 0.0, 1.000e+00, true.
    const bool is_decimal = word.find('.') == 1 && (word[0] == '0' || word[0] == '1') &&
                            HasOnly(word.substr(2), "0e+") && (words.size() > 1 || word.size() < 4);
    if (is_decimal || word == "true" || word == "false")
      word = word[0] == '1' || word[0] == 't' ? "1" : "0";
  }
  return words;
}

bool IsNumber(const std::string& word) { return HasOnly(word, "0123456789"); }

// Such as "a b c d" or "1 2 3 4".
bool LabelsColumns(const std::vector<std::string>& words) {
  const auto counts_from = [&](char first) {
    for (int i = 0; i < std::ssize(words); ++i) {
      if (words[i] != (first == 'a' ? std::string(1, static_cast<char>(first + i))
                                    : absl::StrCat(first - '0' + i)))
        return false;
    }
    return true;
  };
  const bool is_one_word = words.size() == 1 && words[0].size() > 3 &&
                           absl::StartsWith("abcdefghijklmnopqrstuvwxyz", words[0]);
  return is_one_word ||
         (words.size() > 2 && (counts_from('a') || counts_from('0') || counts_from('1')));
}

struct Row {
  Line line;
  std::string cells;  // Empty for a heading.
};

// Takes a row's label off either end. `columns` is how many labels stand above, if any.
void DropLabels(const std::string& text, size_t columns, std::vector<std::string>& words) {
  const bool is_set_off = !text.starts_with('|') && text.ends_with('|');
  const auto numbers = static_cast<size_t>(std::ranges::count_if(words, IsNumber));
  const bool has_digit_squares =
      numbers > 2 || (!absl::StrContains(text, '|') && std::ranges::count(words, "0") > 1);
  const bool are_numbers_labels = numbers < words.size() && !has_digit_squares;
  const bool has_first =
      words.size() > 1 && IsNumber(words.front()) && (are_numbers_labels || is_set_off);
  if (are_numbers_labels && words.size() > 2 && IsNumber(words.back()) &&
      (!has_first || words.back() == words.front()))
    words.pop_back();
  const bool has_spare =
      columns > 2 && words.size() == columns + 1 && absl::ascii_isalnum(words[0][0]);
  if (has_first || has_spare) words.erase(words.begin());
}

std::string CellsOf(const std::string& text, size_t columns, const Symbols& symbols) {
  std::vector<std::string> words = WordsOfRow(text);
  DropLabels(text, columns, words);
  std::string cells;
  for (const std::string& word : words) cells += word;
  // A row with a slip in it is still a row, not a heading; but other numbers are no rows.
  const auto known =
      std::ranges::count_if(cells, [&](char letter) { return symbols.IsCell(letter); });
  const bool is_numeric = IsNumber(cells) || HasOnly(cells, "0123456789-");
  if (is_numeric && cells.find_first_not_of('-') != std::string::npos) {
    return known == std::ssize(cells) && known > 2 && !absl::StrContains(cells, '-') ? cells : "";
  }
  return 2 * known > std::ssize(cells) ? cells : "";
}

std::vector<Row> RowsOf(std::span<const Line> lines, const Symbols& symbols) {
  std::vector<Row> rows;
  size_t columns = 0;
  for (const Line& line : RowsOfLists(lines)) {
    const bool has_corners =
        HasOnly(line.text, "+-=|: \t") && (line.text.find_first_of("+=:") != std::string::npos &&
                                           !symbols.IsNamed('+') && !symbols.IsNamed('='));
    const bool is_table_rule = HasOnly(line.text, "-| \t") && absl::StrContains(line.text, "--") &&
                               line.text.find_first_of("| ") != std::string::npos;
    if (const std::vector<std::string> words = WordsOf(line.text, " \t|,;\"");
        LabelsColumns(words)) {
      columns = rows.empty() || rows.back().cells.empty() ? words.size() : 0;
    } else if (!has_corners && !is_table_rule) {
      rows.push_back({line, CellsOf(line.text, columns, symbols)});
    }
  }
  // A line of dashes, or of underscores, is a rule if the other rows have bars or none of them.
  for (const char* dash : {"-", "_"}) {
    const auto is_line = [&](const Row& row) { return HasOnly(row.line.text, dash); };
    const auto is_other = [&](const Row& row) { return !is_line(row) && !row.cells.empty(); };
    const auto has_dash = [&](const Row& row) {
      return is_other(row) && absl::StrContains(row.cells, dash) &&
             !absl::StrContains(row.line.text, '|');
    };
    if (std::ranges::any_of(rows, is_other) && std::ranges::none_of(rows, has_dash))
      std::erase_if(rows, is_line);
  }
  for (size_t i = 0; i + 1 < rows.size(); ++i) {
    const std::optional<int> size = StatedSize(rows[i].line);
    if (size > 2 && size == std::ssize(rows[i + 1].cells) &&
        rows[i].cells.size() != rows[i + 1].cells.size())
      rows[i].cells.clear();
  }
  return rows;
}

// A whole board may also be on one line, if no other row follows.
absl::StatusOr<Picture> TakePicture(std::span<const Row>& rows, const Symbols& symbols) {
  const Row& first = rows.front();
  const auto side = static_cast<size_t>(std::lround(std::sqrt(first.cells.size())));
  const bool is_flat =
      side >= 4 && side * side == first.cells.size() && (rows.size() == 1 || rows[1].cells.empty());
  const size_t n = is_flat ? side : first.cells.size();
  RETURN_IF_ERROR(CheckSize(first.line.number, static_cast<int64_t>(n)));
  Picture picture;
  for (int last = 0; picture.size() < n; rows = rows.subspan(1)) {
    if (rows.empty())
      return Malformed(last, "the board ends after ", picture.size(), " rows, but is ", n, " wide");
    const auto& [line, cells] = rows.front();
    const std::string& shown = cells.empty() ? line.text : cells;
    const auto foreign = std::ranges::find_if(
        shown, [&](char letter) { return !symbols.IsCell(letter) && letter != ' '; });
    if (foreign != shown.end()) {
      return Malformed(line.number, Quoted({*foreign}),
                       " is not a square; write . for free, Q for a queen, and x, # or * for "
                       "blocked, or use --symbols");
    }
    if (cells.size() != first.cells.size()) {
      return Malformed(line.number, "row ", picture.size(), " has ", cells.size(),
                       " squares, but the first (line ", first.line.number, ") has ", n);
    }
    for (size_t start = 0; start < cells.size(); start += n)
      picture.push_back(cells.substr(start, n));
    last = line.number;
  }
  return picture;
}

}  // namespace

// Lists of numbers may have a line such as "1 0 1", but then no other that is as long.
bool HasGrid(std::span<const Line> lines, const Symbols& symbols) {
  constexpr size_t kEnoughLines = 12;
  const std::vector<Row> rows = RowsOf(lines.first(std::min(lines.size(), kEnoughLines)), symbols);
  for (size_t i = 0; i < rows.size() && i <= kMostHeadings; ++i) {
    const std::string& cells = rows[i].cells;
    if (cells.empty()) continue;
    return !IsNumber(cells) || cells.size() >= 16 ||
           (i + 1 < rows.size() && rows[i + 1].cells.size() == cells.size() &&
            WordsOfRow(rows[i].line.text).size() != 2);
  }
  return false;
}

absl::StatusOr<BoardFile> ParseGrids(std::span<const Line> lines, const Symbols& symbols) {
  const std::vector<Row> all = RowsOf(lines, symbols);
  std::vector<Picture> pictures;
  std::vector<std::pair<Line, int>> headings;  // Each with the size of the board below it.
  absl::Status stray;
  int last_line = -1;
  for (std::span<const Row> rows = all; !rows.empty();) {
    if (rows.size() == 1 && rows[0].line.text == "0") break;
    const size_t count =
        std::ranges::find_if(rows, [](const Row& row) { return !row.cells.empty(); }) -
        rows.begin();
    if (count == rows.size() || count > kMostHeadings)
      stray.Update(Malformed(rows[0].line.number, Quoted(rows[0].line.text),
                             " is no row, and starts no board"));
    if (count == rows.size()) break;
    // So would a larger board look whose blanks were lost.
    if (count == 0 && rows[0].cells.size() < 4 && rows[0].line.number <= last_line + 1)
      return Malformed(rows[0].line.number,
                       "there are more rows than columns; write . for each free square");
    const std::span<const Row> above = rows.first(count);
    rows = rows.subspan(count);
    ASSIGN_OR_RETURN(pictures.emplace_back(), TakePicture(rows, symbols));
    last_line = all[all.size() - rows.size() - 1].line.number;
    for (const Row& heading : above) headings.emplace_back(heading.line, pictures.back().size());
  }
  if (pictures.empty()) return stray.ok() ? absl::InvalidArgumentError("it holds no board") : stray;
  // The first line may be the number of boards.
  if (IsNumber(all[0].line.text) && all[0].cells.empty() &&
      StatedSize(all[0].line) == std::ssize(pictures))
    headings.erase(headings.begin());
  std::string doubt;
  for (const auto& [heading, n] : headings) RETURN_IF_ERROR(CheckHeading(heading, n, doubt));
  ASSIGN_OR_RETURN(BoardFile file, symbols.Read(pictures));
  // No text around whole solutions can add to them.
  if (file.boards[0].n >= 4 && std::ranges::all_of(file.boards, &Constraints::IsSolved))
    return file;
  RETURN_IF_ERROR(stray);
  if (file.doubt.empty()) file.doubt = doubt;
  return file;
}

}  // namespace nqueens::boards
