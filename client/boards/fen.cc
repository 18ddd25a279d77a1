// A board on each line. What stands around it, such as a PGN tag or a web address, is a remark.
#include "client/boards/document.h"

namespace nqueens::boards {
namespace {

Constraints BoardOf(int line, Text ranks) {
  Constraints board = {1 + static_cast<int>(std::count(ranks.begin(), ranks.end(), '/'))};
  Square next;
  int empty = 0;
  for (const char letter : std::string(ranks.substr(0, ranks.find(' '))) + "/") {
    if (letter >= '0' && letter <= '9') {
      empty = std::min(10 * empty + letter - '0', board.n + 1);
      continue;
    }
    Require(letter == 'q' || letter == '/', line, "a queen is the only piece allowed");
    next.column += std::exchange(empty, 0);
    if (letter == 'q') board.queens.push_back({next.row, next.column++});
    Require(letter == '/' ? next.column == board.n : next.column <= board.n, line, "row ", next.row,
            " does not have ", board.n, " squares, as there are rows");
    if (letter == '/') next = {next.row + 1, 0};
  }
  return board;
}

}  // namespace

bool ReadFen(Document& document) {
  // With few ranks, only what could be a board and no date. The other fields say nothing of queens.
  const RE2& fen =
      R"((?:^|[^\w.])([\dkqrbnp]+(?:/[\dkqrbnp]+){3,}|[1-3q]{1,3}(?:/[1-3q]{1,3}){1,2}|[1q] w))"
      R"((?:[ _]+(?:[wb]|-|[kq]+|\d+))*($|[^\w/].*))"_re;
  if (!document.Has(fen)) return false;
  document.Is("FEN");
  for (const Line& line : document.lines) {
    Text ranks;
    Text after;
    if (line.kind != Line::kText || !RE2::PartialMatch(line.text, fen, &ranks, &after)) {
      document.Skip(line, "a FEN");
      continue;
    }
    document.Add(BoardOf(line.number, ranks), line.number, 0, kMaxCompletionSize);
    for (const Text rest : {line.text.substr(0, ranks.data() - line.text.data()), after}) {
      if (!rest.empty()) document.remarks.push_back({line.number, Line::kComment, rest});
    }
  }
  return true;
}

}  // namespace nqueens::boards
