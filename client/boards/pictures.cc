// Boards that are written square by square: grids and FEN.
#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "client/boards/formats.h"
#include "kernels/status_macros.h"

namespace nqueens::boards {
namespace {

// Each row has one cell for each square.
absl::StatusOr<Constraints> FromRows(std::span<const Line> rows) {
  Constraints board = {static_cast<int>(rows.front().text.size())};
  if (board.n > kMaxConstrainedSize) {
    return Malformed(rows.front().number, "a row of ", board.n, " squares; the limit is 64");
  }
  for (int row = 0; row < std::ssize(rows); ++row) {
    const auto& [number, cells] = rows[row];
    if (std::ssize(cells) != board.n) {
      return Malformed(number, "row ", row, " has ", cells.size(), " squares, but the first (line ",
                       rows.front().number, ") has ", board.n);
    }
    if (row == board.n) return Malformed(number, "a board ", board.n, " wide has no row ", row);
    for (int column = 0; column < board.n; ++column) {
      if (cells[column] == '.') continue;
      (cells[column] == 'q' ? board.queens : board.blocks).push_back({row, column});
    }
  }
  if (std::ssize(rows) == board.n) return board;
  return Malformed(rows.back().number, "the board ends after ", rows.size(), " rows, but is ",
                   board.n, " wide");
}

}  // namespace

bool IsCell(char letter) { return std::string_view(".qx#*").find(letter) != std::string::npos; }

bool IsGridCharacter(char letter) {
  return IsCell(letter) || std::string_view(" \t,;\"").find(letter) != std::string::npos;
}

absl::StatusOr<Constraints> ParseGrid(std::span<const Line> lines) {
  std::vector<Line> rows;
  for (const auto& [number, text] : lines) {
    const auto foreign = std::ranges::find_if_not(text, IsGridCharacter);
    if (foreign != text.end()) {
      return Malformed(
          number, Quoted({*foreign}),
          " is not a square; write . for free, Q for a queen, and x, # or * for blocked");
    }
    Line row = {number, text};
    std::erase_if(row.text, [](char letter) { return !IsCell(letter); });
    if (!row.text.empty()) rows.push_back(row);
  }
  return FromRows(rows);
}

absl::StatusOr<Constraints> ParseFen(std::span<const Line> lines) {
  if (lines.size() > 1) return Malformed(lines[1].number, "there is more after the FEN board");
  const auto& [number, text] = lines.front();
  const size_t start = text.find_first_not_of('"');
  std::vector<Line> rows = {{number, ""}};
  size_t empty = 0;
  for (const char letter : text.substr(start, text.find_first_of(" \t,\"", start) - start) + "/") {
    if (absl::ascii_isdigit(letter)) {
      empty = 10 * empty + (letter - '0');
      if (empty == 0 || empty > kMaxConstrainedSize) {
        return Malformed(number, "a run of empty squares must be from 1 to 64 long");
      }
      continue;
    }
    if (letter != 'q' && letter != '/') {
      return Malformed(number, Quoted({letter}), " is not a queen, the only piece allowed");
    }
    rows.back().text.append(std::exchange(empty, 0), '.');
    if (std::max(rows.size(), rows.back().text.size()) > kMaxConstrainedSize) {
      return Malformed(number, "the board is larger than 64 by 64");
    }
    if (letter == 'q') {
      rows.back().text += letter;
    } else {
      rows.push_back({number, ""});
    }
  }
  rows.pop_back();
  return FromRows(rows);
}

}  // namespace nqueens::boards
