// CSPLib's Essence parameters, MiniZinc data and PyCSP3's JSON. The grammar has no recursion, so
// nesting is refused at its first bracket too many.
#include <algorithm>
#include <map>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "client/boards/formats.h"
#include "kernels/base/status_macros.h"

namespace nqueens::boards {
namespace {

using Token = Line;

struct Pair {
  int line;
  int first;
  int second;
};

struct Parameter {
  int line = 0;
  int number = 0;
  std::vector<Pair> pairs;
  std::vector<int> numbers;  // Of a flat list.
};

// The usual name of each that is known.
std::optional<std::string> NameFor(const std::string& word) {
  static const auto& names = *new std::map<std::string, std::string>{
      {"n", "n"},       {"m", "m"},         {"numdiags", "numdiags"}, {"diags", "diags"},
      {"init", "init"}, {"queens", "init"}, {"blocks", "blocks"},     {"blocked", "blocks"},
      {"row", "row"},   {"rows", "row"},    {"col", "col"},           {"cols", "col"},
      {"q", "q"}};
  return names.contains(word) ? std::optional(names.at(word)) : std::nullopt;
}

// Words, and single marks. Quotes mean nothing; an empty token ends the list.
std::vector<Token> TokensOf(std::span<const Line> lines) {
  std::vector<Token> tokens;
  for (const auto& [number, text] : lines) {
    if (text.starts_with("language ")) continue;
    bool is_in_word = false;
    for (const char letter : text) {
      const bool is_word =
          absl::ascii_isalnum(letter) || letter == '_' || letter == '-' || letter == '.';
      if (is_word && is_in_word) {
        tokens.back().text += letter;
      } else if (!absl::ascii_isspace(letter) && letter != '"') {
        tokens.push_back({number, {letter}});
      }
      is_in_word = is_word;
    }
  }
  tokens.push_back({lines.back().number, ""});
  return tokens;
}

class ParameterParser {
 public:
  explicit ParameterParser(std::span<const Line> lines) : tokens_(TokensOf(lines)) {}

  absl::StatusOr<Constraints> Parse() {
    is_json_ = Skip("{");
    while (!Next().text.empty() && !(is_json_ && Next().text == "}")) {
      RETURN_IF_ERROR(ParseParameter());
      while (Skip(",") || Skip(";")) continue;
    }
    if (is_json_) RETURN_IF_ERROR(Expect("}"));
    SkipCommas();
    if (!Next().text.empty()) return Unexpected("the end");
    return Assemble();
  }

 private:
  const Token& Next() const { return tokens_[next_]; }

  bool Skip(const char* text) {
    const bool matches = Next().text == text;
    next_ += matches ? 1 : 0;
    return matches;
  }

  void SkipCommas() {
    while (Skip(",")) continue;
  }

  absl::Status Unexpected(const std::string& wanted) const {
    return Malformed(Next().number, "expected ", wanted, ", but found ",
                     Next().text.empty() ? "the end" : Quoted(Next().text));
  }

  absl::Status Expect(const char* text) {
    return Skip(text) ? absl::OkStatus() : Unexpected(Quoted(text));
  }

  absl::StatusOr<int> ParseNumber() {
    int number = 0;
    if (!absl::SimpleAtoi(absl::StripSuffix(Next().text, ".0"), &number) || number < -kLargestDrawn)
      return Unexpected("a small whole number");
    ++next_;
    SkipCommas();
    return number;
  }

  // An Essence list may name its indexes, as in [1, 2; int(1..2)].
  absl::Status CloseList() {
    if (Skip(";")) {
      while (!Next().text.empty() && Next().text != "]") ++next_;
    }
    RETURN_IF_ERROR(Expect("]"));
    SkipCommas();
    return absl::OkStatus();
  }

  absl::Status ParseParameter() {
    Skip("letting");
    const Token name = {Next().number, NameFor(Next().text).value_or("")};
    const bool is_number = name.text == "n" || name.text == "m" || name.text == "numdiags";
    const bool is_flat = name.text == "row" || name.text == "col" || name.text == "q";
    // JSON counts from 0, and Essence has names for both origins; nothing else says.
    const bool is_known = is_json_
                              ? name.text == "n" || name.text == "blocks" || name.text == "init"
                              : !name.text.empty() && Next().text != "queens";
    if (!is_known)
      return Unexpected(is_json_ ? "n, blocks or queens"
                                 : "n, blocks, init, diags, numdiags, m, row, col or q");
    if (parameters_.contains(name.text))
      return Malformed(name.number, name.text, " is given twice");
    ++next_;
    if (is_json_ || !Skip("be")) RETURN_IF_ERROR(Expect(is_json_ ? ":" : "="));
    Parameter& parameter = parameters_[name.text] = {name.number};
    if (is_number) {
      ASSIGN_OR_RETURN(parameter.number, ParseNumber());
      return absl::OkStatus();
    }
    RETURN_IF_ERROR(Expect("["));
    while (is_flat && Next().text != "]") {
      ASSIGN_OR_RETURN(parameter.numbers.emplace_back(), ParseNumber());
    }
    // MiniZinc writes [| 1, 2 | 3, 4 |].
    while (Skip("|") && Next().text != "]" && Next().text != "|") {
      Pair& pair = parameter.pairs.emplace_back(Pair{Next().number});
      ASSIGN_OR_RETURN(pair.first, ParseNumber());
      ASSIGN_OR_RETURN(pair.second, ParseNumber());
    }
    Skip("|");
    for (SkipCommas(); Skip("[");) {
      Pair& pair = parameter.pairs.emplace_back(Pair{Next().number});
      ASSIGN_OR_RETURN(pair.first, ParseNumber());
      ASSIGN_OR_RETURN(pair.second, ParseNumber());
      RETURN_IF_ERROR(CloseList());
    }
    return CloseList();
  }

  absl::StatusOr<std::vector<Square>> SquaresOf(const char* name, int base, int n) {
    std::vector<Square> squares;
    for (const auto& [line, row, column] : parameters_[name].pairs) {
      if (std::min(row, column) < base || std::max(row, column) >= n + base) {
        return Malformed(line, "[", row, ", ", column, "] is off the board: here ", name,
                         " counts from ", base, " to ", n + base - 1);
      }
      squares.push_back({row - base, column - base});
    }
    return squares;
  }

  // MiniZinc has blocked squares as two arrays of m numbers, and a solution as one; all from 1.
  absl::Status PairFlatLists(int n) {
    const Parameter rows = parameters_["row"];
    const Parameter columns = parameters_["col"];
    const Parameter solution = parameters_["q"];
    std::vector<Pair>& blocks = parameters_["blocks"].pairs;
    if (rows.numbers.size() != columns.numbers.size())
      return Malformed(std::max(rows.line, columns.line), "row and col differ in length");
    for (size_t i = 0; i < rows.numbers.size(); ++i)
      blocks.push_back({rows.line, rows.numbers[i], columns.numbers[i]});
    if (parameters_.contains("m") && parameters_["m"].number != std::ssize(blocks)) {
      return Malformed(parameters_["m"].line, "m is ", parameters_["m"].number, ", but ",
                       blocks.size(), " squares are blocked");
    }
    if (solution.line != 0 && std::ssize(solution.numbers) != n)
      return Malformed(solution.line, "q must have n columns");
    for (int row = 0; row < std::ssize(solution.numbers); ++row)
      parameters_["init"].pairs.push_back({solution.line, row, solution.numbers[row] - 1});
    return absl::OkStatus();
  }

  absl::Status AddDiagonals(Constraints& board) {
    const std::vector<Pair>& diagonals = parameters_["diags"].pairs;
    const auto stated = parameters_.find("numdiags");
    if (stated != parameters_.end() && stated->second.number != std::ssize(diagonals)) {
      return Malformed(stated->second.line, "numdiags is ", stated->second.number,
                       ", but diags has ", diagonals.size());
    }
    std::map<std::pair<int, int>, int> distinct;
    for (const auto& [line, index, kind] : diagonals) {
      if (index < 0 || index > 2 * board.n - 2 || kind < 0 || kind > 1) {
        return Malformed(line, "[", index, ", ", kind,
                         "] is no diagonal: write a number from 0 to ", 2 * board.n - 2,
                         ", then 0 or 1");
      }
      if (distinct[{index, kind}]++ != 0) continue;
      for (int row = 0; row < board.n; ++row) {
        const int column = kind == 1 ? index - row : row + board.n - 1 - index;
        if (column >= 0 && column < board.n) board.blocks.push_back({row, column});
      }
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Constraints> Assemble() {
    if (!parameters_.contains("n")) return Malformed(Next().number, "n, the size, is missing");
    Constraints board = {parameters_["n"].number};
    RETURN_IF_ERROR(CheckSize(parameters_["n"].line, board.n));
    RETURN_IF_ERROR(PairFlatLists(board.n));
    ASSIGN_OR_RETURN(board.blocks, SquaresOf("blocks", is_json_ ? 0 : 1, board.n));
    ASSIGN_OR_RETURN(board.queens, SquaresOf("init", 0, board.n));
    RETURN_IF_ERROR(AddDiagonals(board));
    return board;
  }

  std::vector<Token> tokens_;
  size_t next_ = 0;
  bool is_json_ = false;
  std::map<std::string, Parameter> parameters_;
};

}  // namespace

bool StartsParameters(const Line& line) {
  const std::vector<std::string> words = WordsOf(line.text, " \t=");
  if (line.text.starts_with('{'))
    return line.text == "{" || line.text.find(':') != std::string::npos;
  // A grid may be assigned to a name too, but has strings.
  return !words.empty() && (words[0] == "letting" || words[0] == "language" ||
                            (line.text.find('=') != std::string::npos && NameFor(words[0]) &&
                             line.text.find("['") == std::string::npos));
}

absl::StatusOr<Constraints> ParseParameters(std::span<const Line> lines) {
  return ParameterParser(lines).Parse();
}

}  // namespace nqueens::boards
