// The parsers behind ParseBoard. They take lower-case text.
#pragma once

#include <span>
#include <string>

#include "absl/strings/str_cat.h"
#include "client/boards/constraints.h"

namespace nqueens::boards {

// Not blank, and without its comment.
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

// Whether a character is a square of a grid, or lies between squares.
bool IsCell(char letter);
bool IsGridCharacter(char letter);

absl::StatusOr<Constraints> ParseGrid(std::span<const Line> lines);
absl::StatusOr<Constraints> ParseFen(std::span<const Line> lines);

// Essence parameters, or JSON if they start with a brace: both name numbers and lists of pairs.
absl::StatusOr<Constraints> ParseParameters(std::span<const Line> lines);

}  // namespace nqueens::boards
