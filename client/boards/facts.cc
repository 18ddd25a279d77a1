// Facts for an answer set solver, or from one. They count from 1.
#include <algorithm>

#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "client/boards/formats.h"
#include "kernels/base/status_macros.h"

namespace nqueens::boards {
namespace {

bool IsAmong(const std::string& word, std::initializer_list<const char*> names) {
  return std::ranges::count(names, word) > 0;
}
bool NamesSize(const std::string& word) {
  return IsAmong(word, {"board", "size", "n", "num", "number", "dim", "row", "col", "column"});
}
bool NamesQueen(const std::string& word) { return IsAmong(word, {"queen", "q"}); }
bool NamesBlock(const std::string& word) { return IsAmong(word, {"block", "blocked"}); }

}  // namespace

bool StartsFacts(const Line& line) {
  const size_t bracket = line.text.find('(');
  const std::string name = line.text.substr(0, bracket);
  return line.text.starts_with("#const ") ||
         (bracket != std::string::npos &&
          (NamesSize(name) || NamesQueen(name) || NamesBlock(name)));
}

absl::StatusOr<Constraints> ParseFacts(std::span<const Line> lines, const BoardHints& hints) {
  Constraints board = {-1};
  std::vector<std::pair<int, Square>> mentioned;
  for (const auto& [number, text] : lines) {
    if (text == "satisfiable") continue;
    const std::string plain =
        absl::StrReplaceAll(text, {{"#const ", ""}, {"1..n", "0"}, {"..", ","}});
    for (const std::string& fact : WordsOf(plain, ").")) {
      const std::vector<std::string> words = WordsOf(fact, " \t(,=");
      if (words.empty()) continue;
      std::vector<int> values(words.size() - 1);
      bool is_sound = values.size() == 2 || (values.size() == 1 && NamesSize(words[0]));
      for (size_t i = 0; i < values.size(); ++i)
        is_sound &= absl::SimpleAtoi(words[i + 1], &values[i]) && values[i] >= 0;
      if (!is_sound || !(NamesSize(words[0]) || NamesQueen(words[0]) || NamesBlock(words[0]))) {
        return Malformed(number, Quoted(fact),
                         " is not a fact such as board(8), num(1..8), queen(1,2) or block(1,2)");
      }
      if (NamesSize(words[0])) {
        RETURN_IF_ERROR(CheckSize(number, values.back()));
        if (values.front() == 0 && values.back() > 0)
          return Malformed(number, "facts must count from 1");
        board.n = std::max(board.n, values.back());
        continue;
      }
      mentioned.emplace_back(number, Square{values[0] - 1, values[1] - 1});
      (NamesQueen(words[0]) ? board.queens : board.blocks).push_back(mentioned.back().second);
    }
  }
  if (board.n < 0) {
    // A solver's answer has no size, but a queen in every row.
    const auto queens = static_cast<int>(board.queens.size());
    const bool is_full = queens > 3 && std::ranges::all_of(mentioned, [&](const auto& each) {
                           return std::max(each.second.row, each.second.column) < queens;
                         });
    if (!hints.n && !is_full) return absl::InvalidArgumentError("no fact gives the size; give N");
    board.n = hints.n.value_or(queens);
    RETURN_IF_ERROR(CheckSize(lines[0].number, board.n));
  }
  for (const auto& [number, square] : mentioned) {
    if (std::min(square.row, square.column) >= 0 && std::max(square.row, square.column) < board.n)
      continue;
    return Malformed(number, "(", square.row + 1, ",", square.column + 1,
                     ") is off the board: facts count from 1 to ", board.n);
  }
  return board;
}

}  // namespace nqueens::boards
