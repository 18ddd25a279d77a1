// The recognizers behind ParseBoards, one for each family of layouts.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/boards/board_file.h"
#include "client/boards/symbols.h"

namespace nqueens::boards {

// In lower case, not blank, and without its comment.
struct Line {
  int number;
  std::string text;
};

template <typename... Pieces>
absl::Status Malformed(int line, const Pieces&... cause) {
  return absl::InvalidArgumentError(absl::StrCat("line ", line, ": ", cause...));
}

// Short and printable, for a message.
std::string Quoted(const std::string& text);
std::vector<std::string> WordsOf(const std::string& text, const char* separators);
// Of a heading such as "8", "8x8", "8 8", "n = 8" or "size: 8". Sides that differ give -1.
std::optional<int> StatedSize(const Line& line);
absl::Status CheckSize(int line, int64_t n, int largest = kLargestDrawn);

// Checks a line that is skipped above a board: the size that it states, if any, must be `n`; and if
// it has so many numbers that it may be data, that becomes the doubt.
absl::Status CheckHeading(const Line& heading, int n, std::string& doubt);

// The cleaning pass. Prose after a code fence is dropped, and becomes the doubt if it has a number.
absl::StatusOr<std::vector<Line>> LinesOf(const std::string& bytes, const Symbols& symbols,
                                          std::string& doubt);

// Boards that are drawn square by square, under at most three headings each.
bool HasGrid(std::span<const Line> lines, const Symbols& symbols);
absl::StatusOr<BoardFile> ParseGrids(std::span<const Line> lines, const Symbols& symbols);

// One board a line.
bool StartsFen(const Line& line);
absl::StatusOr<Constraints> ParseFen(const Line& line);

// Essence, MiniZinc and JSON, which all name numbers and lists.
bool StartsParameters(const Line& line);
absl::StatusOr<Constraints> ParseParameters(std::span<const Line> lines);

// ASP.
bool StartsFacts(const Line& line);
absl::StatusOr<Constraints> ParseFacts(std::span<const Line> lines, const BoardHints& hints);

// Bare numbers, or squares in chess notation.
bool IsList(std::span<const Line> lines);
absl::StatusOr<BoardFile> ParseList(std::span<const Line> lines, const BoardHints& hints);

// The last resort: none unless all of its lists of numbers, and lines of facts, are whole
// solutions.
std::optional<BoardFile> ParseLog(std::span<const Line> lines, const BoardHints& hints);

}  // namespace nqueens::boards
