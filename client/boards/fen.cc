#include <algorithm>

#include "absl/strings/ascii.h"
#include "client/boards/formats.h"
#include "kernels/base/status_macros.h"

namespace nqueens::boards {

bool StartsFen(const Line& line) {
  const std::string word = line.text.substr(0, line.text.find_first_of(" \t"));
  const auto slashes = std::ranges::count(word, '/');
  const size_t foreign = word.find_first_not_of("0123456789q/\",");
  return slashes > 2 || (slashes > 0 && foreign == std::string::npos) ||
         line.text.starts_with("q w ");
}

absl::StatusOr<Constraints> ParseFen(const Line& line) {
  const auto& [number, text] = line;
  if (!StartsFen(line)) return Malformed(number, "there is more after the FEN board");
  const size_t start = text.find_first_not_of('"');
  const std::string ranks = text.substr(start, text.find_first_of(" \t,\"", start) - start) + "/";
  Constraints board = {static_cast<int>(std::ranges::count(ranks, '/'))};
  RETURN_IF_ERROR(CheckSize(number, board.n, kMaxCompletionSize));
  Square next;
  int empty = 0;
  for (const char letter : ranks) {
    if (absl::ascii_isdigit(letter)) {
      empty = 10 * empty + (letter - '0');
      if (empty > 0 && empty <= board.n) continue;
      return Malformed(number, "a run of empty squares must be from 1 to ", board.n,
                       " long, since there are that many rows");
    }
    if (letter != 'q' && letter != '/')
      return Malformed(number, Quoted({letter}), " is not a queen, the only piece allowed");
    next.column += std::exchange(empty, 0);
    if (letter == 'q') board.queens.push_back({next.row, next.column++});
    if (letter == '/' ? next.column != board.n : next.column > board.n) {
      return Malformed(number, "row ", next.row, " does not have ", board.n,
                       " squares, as there are rows");
    }
    if (letter == '/') next = {next.row + 1, 0};
  }
  return board;
}

}  // namespace nqueens::boards
