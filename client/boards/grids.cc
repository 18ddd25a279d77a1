// Boards that are drawn square by square. A file is perhaps the number of its boards; then the
// boards, each perhaps under its size; then perhaps a 0.
#include <cmath>

#include "absl/strings/str_split.h"
#include "client/boards/document.h"

namespace nqueens::boards {
namespace {

constexpr char kRow[] =
    "a row; write . for free, Q for a queen, and x, # or * for blocked, or use --symbols";
// An empty cell of a spreadsheet, which is a free square or else padding.
constexpr char kBlank = '\4';

struct Row {
  const Line* line;
  std::string words;  // Squares and labels, with one space between them.
  bool is_first;      // A title or a bracket has shown that a board begins here.
};

// Of a row's first or last word, if that could be its number or letter.
int LabelOf(const Row& row, bool is_left) {
  std::string label;
  RE2::PartialMatch(row.words,
                    is_left ? R"(^[\x04 ]*(\d{1,4}|[a-z])[.)]? )"_re : R"( (\d{1,4}|[a-z])$)"_re,
                    &label);
  return label.empty() ? -2 : label[0] >= 'a' ? 10'000 + label[0] : std::stoi(label);
}

// Such as "a b c d", "1 2 3 4" or "abcd", perhaps after a corner.
bool LabelsColumns(std::string text) {
  RE2::GlobalReplace(&text, R"(^[\s,;|"]*(row|rank|index)\W|[\s,;:|"])"_re, "");
  std::string numbers = text.starts_with('0') ? "0" : "";
  for (int next = 1; numbers.size() < text.size(); ++next) numbers += std::to_string(next);
  return text.size() > 2 &&
         (text == numbers || std::string_view("abcdefghijklmnopqrstuvwxyz").starts_with(text));
}

class GridReader {
 public:
  explicit GridReader(Document& document) : document_(document), symbols_(document.symbols) {}

  bool Read() {
    int lists = 0;
    for (const Line& line : document_.lines) {
      if (line.kind != Line::kComment && Scan(line)) continue;
      others_.push_back(line);
      is_first_ |= line.kind == Line::kText;
      lists +=
          line.kind == Line::kText && RE2::PartialMatch(line.text, R"(\d\D+\d\D+\d)"_re) ? 1 : 0;
    }
    if (!IsGrid(lists)) return false;
    document_.Is("a grid", "--symbols");
    for (const Line& line : others_) document_.Skip(line, kRow);
    // Dashes, underscores and blanks are free squares only where nothing else is.
    for (const char dash : {'-', '_'}) {
      const auto is_rule = [&](const Row& row) {
        return row.words[0] == dash && RE2::FullMatch(row.words, R"((-{3,}|_{3,})[\x04 ]*)"_re);
      };
      if (HasFreeSquareBut(dash)) std::erase_if(rows_, is_rule);
    }
    are_blanks_free_ = !HasFreeSquareBut(kBlank);
    if (!are_blanks_free_ || RowsWith(R"(^\d+ )"_re) > 2)
      std::erase_if(rows_, [](const Row& row) { return row.line->kind == Line::kEmptyRow; });
    ReadBoards();
    return true;
  }

 private:
  int RowsWith(const RE2& pattern) const {
    return static_cast<int>(std::ranges::count_if(
        rows_, [&](const Row& row) { return RE2::PartialMatch(row.words, pattern); }));
  }

  // A few zeros and ones may belong to one of the file's `lists`, and a line of dashes to anything.
  bool IsGrid(int lists) const {
    const RE2& drawn = R"([qx#\x01-\x03].*([\x01-\x04qx#*._-]|0.*0)|[\x04*._-].*[qx#\x01-\x03]|)"
                       R"([._].*[._]|^q$)"_re;
    const int wide =
        RowsWith(R"(^(\w+[.)]? )?([-*01]{3,}|([-*01] ){2,}[-*01])( \d+)?[\x04 ]*$)"_re);
    const bool is_matrix = wide > std::max<int64_t>(2, lists + RowsWith("[^\4 ]"_re) - wide) ||
                           (rows_.size() <= 2 && RowsWith("^([01] ?){16}"_re) > 0);
    if (!document_.hints.symbols.empty() && wide + RowsWith(R"([^\d ])"_re) > 0) return true;
    return RowsWith(drawn) > 0 || (is_matrix && document_.hints.layout.empty());
  }

  bool HasFreeSquareBut(char letter) const {
    return std::ranges::any_of(rows_, [&](const Row& row) {
      Text cells = row.words;
      RE2::Consume(&cells, R"(\d+[.)]? |\d\d?$|([-_]{3,})[\x04 ]*$)"_re);
      return std::any_of(cells.begin(), cells.end(), [&](char cell) {
        return cell != letter && symbols_.RoleOf(cell) == Role::kFree;
      });
    });
  }

  // False if it is no line of a grid. Rules and the labels of columns are decoration. A row ends at
  // a closing bracket or with a string, and otherwise with its line, unless a bracket is open.
  bool Scan(const Line& line) {
    std::string text(line.text);
    const bool is_rule = RE2::FullMatch(text, R"([-+=|:\s]*([+=:]|--[|\s]|[|\s]--)[-+=|:\s]*)"_re);
    if ((is_rule && !symbols_.IsNamed('+') && !symbols_.IsNamed('=')) || LabelsColumns(text))
      return true;
    if (IsOnlyASize(text) && !RE2::FullMatch(text, R"([\d\s,;"]*)"_re)) return false;
    if (RE2::FullMatch(text, R"((\w+ *)?(\[.\] ?){2,}\w* *)"_re))
      RE2::GlobalReplace(&text, R"(\] ?\[|[\[\]])"_re, "|");
    Text name;
    const bool has_name =
        RE2::PartialMatch(line.text, R"(^([a-z][\w ]*)[=:] *[\w.(]*[\[{])"_re, &name);
    RE2::GlobalReplace(
        &text,
        R"(^([a-z][\w ]*[=:] *)?([a-z][\w.]*\()?([\[{])|([\]}])(, *dtype=[\w.]+\)?|\);?|;) *$)"_re,
        R"(\3\4)");
    // Twice, since neighbors share what lies between them.
    for (int pass = 0; pass < 2; ++pass) {
      RE2::GlobalReplace(&text, R"(\| +\|)"_re, "|.|");
      RE2::GlobalReplace(&text, R"((^|[\s,;"\[])(?:([01])\.0*(?:e\+00)?)([\s,;"\]]|$))"_re,
                         R"(\1\2\3)");
    }
    RE2::GlobalReplace(&text, R"(\btrue\b)"_re, "1");
    RE2::GlobalReplace(&text, R"(\bfalse\b)"_re, "0");
    RE2::GlobalReplace(&text, R"(["']([^"',;\s\d]{2}|[^"',;\s]{3,})["'])"_re, R"([\1])");
    const size_t before = rows_.size();
    const bool was_open = !open_.empty();
    const auto undo = [&] {
      rows_.resize(before);
      // What it went on from must not pass unseen.
      if (was_open) others_.push_back({line.number, Line::kText, "]"});
      return false;
    };
    Text rest = text;
    for (Text piece;
         RE2::Consume(&rest, R"(([^\]}]*)[\]}])"_re, &piece) && rows_.size() <= kMostBoardLines;) {
      std::string row = std::exchange(open_, "") + std::string(piece);
      const bool has_row = RE2::Replace(&row, R"(^[\s,;\[{]*[\[{])"_re, "");
      if (has_row ? !AddRow(line, row) : !RE2::FullMatch(row, R"([\s,;]*)"_re)) return undo();
      is_first_ |= !has_row;
    }
    if (!open_.empty() || RE2::PartialMatch(rest, R"(^[\s,;]*[\[{])"_re)) {
      open_ += std::string(rest) + " ";
    } else if (rest.size() == text.size() ? !AddRow(line, text)
                                          : !RE2::FullMatch(rest, R"([\s,;]*)"_re)) {
      return undo();
    }
    if (has_name) others_.push_back({line.number, Line::kComment, name});
    return true;
  }

  bool AddRow(const Line& line, std::string text) {
    for (int pass = 0; pass < 2; ++pass)
      RE2::GlobalReplace(&text, R"((^|[,;\t])[ "']*([,;\t])|([,;\t])[ "']*$)"_re, "\\1\\3 \4 \\2");
    RE2::GlobalReplace(&text, R"([\s,;:|"']+)"_re, " ");
    RE2::GlobalReplace(&text, "^ | $"_re, "");
    Text cells = text;
    RE2::Consume(&cells, R"([\x04 ]*(\d+|[a-z])[.)]? |\d+$)"_re);
    const size_t label =
        LabelOf({&line, text}, false) < 0 ? cells.size() : std::string(cells).rfind(' ') + 1;
    const auto is_known = [&](char cell) {
      return cell == ' ' || cell == kBlank || symbols_.IsCell(cell);
    };
    if (!std::all_of(cells.begin(), cells.begin() + label, is_known)) return false;
    rows_.push_back({&line, std::move(text), std::exchange(is_first_, false)});
    return true;
  }

  // Labels count up or down.
  bool HasLabels(bool is_left) const {
    if (rows_.size() < 3) return false;
    const int step = LabelOf(rows_[1], is_left) - LabelOf(rows_[0], is_left);
    return std::abs(step) == 1 && LabelOf(rows_[2], is_left) == LabelOf(rows_[1], is_left) + step;
  }

  // "10" may also be the first row of a board of two.
  bool IsSizeNext() const {
    const std::string& words = rows_.front().words;
    return IsOnlyASize(rows_.front().line->text) && !HasLabels(true) &&
           !(rows_.size() > 1 && words.size() > 1 && words.size() == rows_[1].words.size() &&
             RE2::FullMatch(words, "[01 ]+"_re));
  }

  std::string TakeSquares(bool has_left, bool has_right) {
    std::string squares = std::move(rows_.front().words);
    if (has_left) RE2::Replace(&squares, R"(^[\x04 ]*\S+)"_re, "");
    if (has_right) squares.resize(std::min(squares.size(), squares.rfind(' ')));
    std::ranges::replace(squares, kBlank, are_blanks_free_ ? '.' : ' ');
    std::erase(squares, ' ');
    const Line& line = *rows_.front().line;
    Require(std::ranges::all_of(squares, [&](char cell) { return symbols_.IsCell(cell); }),
            line.number, Quoted(line.text), " is not ", kRow);
    rows_.pop_front();
    return squares;
  }

  void ReadBoards() {
    std::optional<Line> count;
    for (int last = -1, gap = 1; !rows_.empty();) {
      const Line& first = *rows_.front().line;
      if (IsSizeNext()) {
        rows_.pop_front();
        if (rows_.empty() && RE2::FullMatch(first.text, R"([0\s,;"]+)"_re)) break;
        Require(!rows_.empty(), first.number, "no board follows ", Quoted(first.text));
        rows_.front().is_first = true;
        if (document_.boards.empty() && !count)
          count = first;
        else
          document_.remarks.push_back(first);
        continue;
      }
      const bool has_left = HasLabels(true);
      const bool has_right = HasLabels(false);
      Require(last < 0 || rows_.front().is_first || has_left || first.number - last > gap,
              first.number,
              "there are more rows than columns; write . for each free square, and a blank line "
              "between boards");
      const auto words = std::ranges::count(rows_.front().words, ' ') + 1;
      std::string squares = TakeSquares(has_left, has_right);
      // A whole board may be on one line.
      auto n = std::lround(std::sqrt(squares.size()));
      if (n < 4 || n * n != std::ssize(squares) || n * n % words != 0 || (words > 1 && words < n) ||
          !(rows_.empty() || rows_.front().is_first || IsSizeNext())) {
        n = std::ssize(squares);
      }
      Require(n <= kLargestDrawn, first.number, "the size must be from 0 to ", kLargestDrawn);
      Require(n > 1 || count || document_.lines.size() == 1, first.number,
              "a lone mark is no board; write . for each free square");
      last = first.number;
      for (int row = 1; std::ssize(squares) < n * n; ++row) {
        Require(!rows_.empty() && !rows_.front().is_first, last, "the board ends after ", row,
                " rows, but is ", n, " wide");
        const int line = rows_.front().line->number;
        const std::string more = TakeSquares(has_left, has_right);
        Require(std::ssize(more) == n, line, "row ", row, " has ", more.size(),
                " squares, but the first (line ", first.number, ") has ", n);
        squares += more;
        gap = std::min(row == 1 ? INT_MAX : gap, line - last);
        last = line;
      }
      document_.Add(symbols_.Read(first.number, static_cast<int>(n), squares), last, 0);
    }
    Require(!document_.boards.empty() && open_.empty(), 0, "it holds no whole board");
    int boards = 0;
    if (count && !(RE2::FullMatch(count->text, R"("?(\d+)[\s,;"]*)"_re, &boards) &&
                   boards == std::ssize(document_.boards)))
      document_.remarks.push_back(*count);
  }

  Document& document_;
  const Symbols& symbols_;
  std::deque<Row> rows_;
  std::deque<Line> others_;
  std::string open_;  // A row whose bracket is not closed yet.
  bool is_first_ = false;
  bool are_blanks_free_ = false;
};

}  // namespace

bool ReadGrids(Document& document) { return GridReader(document).Read(); }

}  // namespace nqueens::boards
