// Bare numbers do not say what they are. Every layout is tried with each origin, and a file is read
// in silence only if all that fit it agree. Whether queens attack each other makes no reading
// unfit.
#include <algorithm>
#include <functional>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "client/boards/formats.h"
#include "kernels/base/status_macros.h"

namespace nqueens::boards {
namespace {

constexpr char kPunctuation[] = " \t,;\"'[]{}()";
// Stands in for a size that nothing gives, to see whether a layout would fit.
constexpr int kUnknownSize = kMaxCompletionSize + 1;

using Numbers = std::vector<int>;
using Boards = std::vector<Constraints>;

bool IsInteger(const std::string& word) {
  int value = 0;
  return absl::SimpleAtoi(word, &value) && value >= -1;
}

bool IsChessSquare(const std::string& word) {
  return word.size() > 1 && absl::ascii_isalpha(word[0]) && absl::ascii_isdigit(word[1]) &&
         IsInteger(word.substr(1));
}

std::vector<std::string> WordsIn(std::span<const Line> lines) {
  std::vector<std::string> words;
  for (const Line& line : lines) {
    for (const std::string& word : WordsOf(line.text, kPunctuation)) {
      words.push_back(word.starts_with('q') && IsChessSquare(word.substr(1)) ? word.substr(1)
                                                                             : word);
    }
  }
  return words;
}

// One try at reading the rows. Each method gives false if they do not fit.
class Reader {
 public:
  Reader(std::span<const Numbers> rows, int origin, int n) : rows_(rows), origin_(origin), n_(n) {}

  Boards boards;
  bool has_end_mark = false;

  bool Sizes() {
    return std::ranges::all_of(
        WithoutEnd(), [&](const Numbers& row) { return row.size() == 1 && Begin(row[0]); });
  }

  // A column for each row; one below the origin for none.
  bool Columns(bool has_size) {
    return std::ranges::all_of(rows_, [&](const Numbers& row) {
      const std::span<const int> columns = std::span(row).subspan(has_size ? 1 : 0);
      if ((columns.size() < 3 && row != Numbers{0}) ||
          (has_size && row[0] != std::ssize(columns)) || !Begin(static_cast<int>(columns.size())))
        return false;
      for (int at = 0; at < std::ssize(columns); ++at) {
        if (columns[at] != origin_ - 1 && !Add(boards.back().queens, at + origin_, columns[at]))
          return false;
      }
      return true;
    });
  }

  // Under "N M", again and again; or once, under N, M, both or neither.
  bool Pairs(std::vector<Square> Constraints::*list, bool has_size, bool has_count) {
    Flatten(has_size && has_count);
    const size_t heading = (has_size ? 1 : 0) + (has_count ? 1 : 0);
    if (heading < 2 && (rows_[0].size() == 1) != (heading == 1)) return false;
    do {
      if (!Begin(has_size ? Next() : n_)) return false;
      if (!AddPairs(boards.back().*list, has_count ? Next() : static_cast<int>(rest_.size() / 2)))
        return false;
    } while (heading == 2 && !rest_.empty() && rest_ != Numbers{0, 0});
    return heading == 2 || rest_.empty();
  }

  bool QueensThenBlocks() {
    Flatten(false);
    return rows_[0].size() == 1 && Begin(Next()) && AddPairs(boards.back().queens, Next()) &&
           AddPairs(boards.back().blocks, Next()) && rest_.empty();
  }

  bool Cases() {
    Flatten(false);
    const int cases = Next();
    for (int i = 0; i < cases; ++i) {
      if (!Begin(n_) || !AddPairs(boards.back().queens, 1)) return false;
    }
    return rows_[0].size() == 1 && cases > 0 && rest_.empty();
  }

 private:
  std::span<const Numbers> WithoutEnd() const {
    return rows_.first(rows_.size() - (rows_.size() > 1 && rows_.back() == Numbers{0} ? 1 : 0));
  }

  void Flatten(bool may_have_end) {
    has_end_mark = may_have_end && WithoutEnd().size() < rows_.size();
    for (const Numbers& row : may_have_end ? WithoutEnd() : rows_)
      rest_.insert(rest_.end(), row.begin(), row.end());
    std::ranges::reverse(rest_);
  }

  int Next() {
    if (rest_.empty()) return -2;
    const int number = rest_.back();
    rest_.pop_back();
    return number;
  }

  bool Begin(int n) {
    boards.push_back({n});
    return n >= 0 && (n <= kMaxCompletionSize || n == n_) && (n_ == kUnknownSize || n == n_);
  }

  bool Add(std::vector<Square>& squares, int row, int column) {
    squares.push_back({row - origin_, column - origin_});
    return std::min(row, column) >= origin_ && std::max(row, column) - origin_ < boards.back().n;
  }

  bool AddPairs(std::vector<Square>& squares, int count) {
    for (int i = 0; i < count; ++i) {
      const int row = Next();
      if (!Add(squares, row, Next())) return false;
    }
    return count >= 0;
  }

  std::span<const Numbers> rows_;
  int origin_;
  int n_;
  Numbers rest_;  // Reversed.
};

struct Layout {
  std::string name;
  std::function<bool(Reader&)> read;
};

std::vector<Layout> AllLayouts() {
  std::vector<Layout> layouts = {
      {"sizes", &Reader::Sizes},
      {"columns", [](Reader& reader) { return reader.Columns(false); }},
      {"size-columns", [](Reader& reader) { return reader.Columns(true); }}};
  for (const auto& [name, list] :
       {std::pair("queens", &Constraints::queens), {"blocks", &Constraints::blocks}}) {
    for (const auto& [prefix, has_size, has_count] : {std::tuple("size-count-", true, true),
                                                      {"size-", true, false},
                                                      {"count-", false, true},
                                                      {"", false, false}}) {
      layouts.push_back({absl::StrCat(prefix, name),
                         [list = list, has_size = has_size, has_count = has_count](Reader& reader) {
                           return reader.Pairs(list, has_size, has_count);
                         }});
    }
  }
  layouts.push_back({"queens-blocks", &Reader::QueensThenBlocks});
  layouts.push_back({"cases", &Reader::Cases});
  return layouts;
}

struct Reading {
  std::string flags;
  Boards boards;
  bool has_end_mark;
};

// How many rows and columns the squares take up, if no two share one; or else -1.
int LinesTaken(const std::vector<Square>& squares) {
  std::set<int> lines;
  for (const auto [row, column] : squares) lines.insert({row, ~column});
  return lines.size() == 2 * squares.size() ? static_cast<int>(squares.size()) : -1;
}

bool IsWhole(const Constraints& board) {
  return board.n > 0 && LinesTaken(board.queens) == board.n;
}
bool CannotBeQueens(const Constraints& board) { return LinesTaken(board.blocks) < 0; }

// A queen in each of the first rows and columns gives the size.
Constraints SizedIfWhole(const Constraints& board) {
  const Constraints sized = {static_cast<int>(board.queens.size()), board.queens};
  const auto is_on = [&](Square queen) { return std::max(queen.row, queen.column) < sized.n; };
  const bool fits = sized.n >= 4 && std::ranges::all_of(sized.queens, is_on) && IsWhole(sized);
  return board.n == kUnknownSize && fits ? sized : board;
}

bool Agree(const std::vector<Reading>& readings) {
  return !readings.empty() && std::ranges::all_of(readings, [&](const Reading& reading) {
    return reading.boards[0].n != kUnknownSize && reading.boards == readings[0].boards;
  });
}

absl::StatusOr<BoardFile> Choose(const std::vector<Reading>& readings) {
  if (readings.empty())
    return absl::InvalidArgumentError(
        "its numbers fit no layout, or are off the board; see --layout, --origin and N");
  if (Agree(readings)) return BoardFile{readings[0].boards};
  const auto flags = [](std::string* out, const Reading& reading) {
    *out += (reading.boards[0].n == kUnknownSize ? "N " : "") + reading.flags;
  };
  const std::string doubt =
      "its numbers do not say what they are; give one of: " + absl::StrJoin(readings, "; ", flags);
  // A guess goes by shape alone, and is never silent but for a permutation that lists columns.
  const std::function<bool(const Reading&)> signs[] = {
      [](const Reading& each) { return std::ranges::all_of(each.boards, IsWhole); },
      [](const Reading& each) { return std::ranges::any_of(each.boards, CannotBeQueens); },
      [](const Reading& each) {
        return absl::StrContains(each.flags, "columns") && LinesTaken(each.boards[0].queens) >= 0;
      },
      [](const Reading& each) { return !each.has_end_mark; }};
  for (const auto& sign : signs) {
    std::vector<Reading> likely;
    std::ranges::copy_if(readings, std::back_inserter(likely), sign);
    if (!Agree(likely)) continue;
    const Reading& guess = likely[0];
    if (&sign == signs && absl::StrContains(guess.flags, "columns")) return BoardFile{guess.boards};
    // A blocked diagonal has the shape of a whole placement too.
    if (&sign == signs && !std::ranges::all_of(guess.boards, &Constraints::IsSolved)) break;
    return BoardFile{guess.boards, absl::StrCat("it was read as ", guess.flags, ", but ", doubt)};
  }
  return absl::InvalidArgumentError(doubt);
}

absl::StatusOr<BoardFile> ParseChessSquares(const std::vector<std::string>& words,
                                            const BoardHints& hints) {
  Constraints board = {hints.n.value_or(static_cast<int>(words.size()))};
  absl::Status status;
  for (const std::string& word : words) {
    const absl::StatusOr<Square> square = ParseSquare(word, board.n);
    status.Update(square.status());
    (hints.layout == "blocks" ? board.blocks : board.queens).push_back(square.value_or(Square()));
  }
  if (!hints.n && !(status.ok() && board.n >= 4 && IsWhole(board))) {
    return absl::InvalidArgumentError(
        "it names squares, but no size; give N, and --layout blocks if they are no queens");
  }
  RETURN_IF_ERROR(status);
  return BoardFile{{board}};
}

}  // namespace

bool IsList(std::span<const Line> lines) {
  const std::vector<std::string> words = WordsIn(lines);
  return !words.empty() &&
         (std::ranges::all_of(words, IsInteger) || std::ranges::all_of(words, IsChessSquare));
}

absl::StatusOr<BoardFile> ParseList(std::span<const Line> lines, const BoardHints& hints) {
  const std::vector<Layout> layouts = AllLayouts();
  if (!hints.layout.empty() && std::ranges::count(layouts, hints.layout, &Layout::name) == 0) {
    return absl::InvalidArgumentError(
        "--layout must be one of " +
        absl::StrJoin(layouts, ", ",
                      [](std::string* out, const Layout& layout) { *out += layout.name; }));
  }
  if (const std::vector<std::string> words = WordsIn(lines); IsChessSquare(words[0]))
    return ParseChessSquares(words, hints);
  std::vector<Numbers> rows;
  for (const Line& line : lines) {
    for (const std::string& part : WordsOf(line.text, "])}")) {
      Numbers row;
      for (const std::string& word : WordsOf(part, kPunctuation)) row.push_back(std::stoi(word));
      if (!row.empty()) rows.push_back(row);
    }
  }
  if (rows.size() == 1 && rows[0].size() == 1)
    RETURN_IF_ERROR(CheckSize(lines[0].number, rows[0][0]));
  // Pairs come two to a line, if there are several lines, and sizes one.
  const bool has_long_rows =
      std::ranges::any_of(rows, [](const Numbers& row) { return row.size() > 2; });
  const bool has_pairs =
      std::ranges::any_of(rows, [](const Numbers& row) { return row.size() == 2; });
  std::vector<Reading> readings;
  for (const Layout& layout : layouts) {
    const bool is_of_pairs = layout.name != "sizes" && !layout.name.ends_with("columns");
    if (hints.layout.empty() ? is_of_pairs && (has_long_rows || !has_pairs)
                             : layout.name != hints.layout)
      continue;
    for (const int origin : {0, 1}) {
      Reader reader(rows, origin, hints.n.value_or(kUnknownSize));
      if (hints.origin.value_or(origin) != origin || !layout.read(reader)) continue;
      if (reader.boards.size() == 1) reader.boards[0] = SizedIfWhole(reader.boards[0]);
      readings.push_back({absl::StrCat("--layout ", layout.name, " --origin ", origin),
                          std::move(reader.boards), reader.has_end_mark});
    }
  }
  return Choose(readings);
}

}  // namespace nqueens::boards
