// Reads boards as people write them; docs/reference/boards.md has the grammars.
//
// Each line of a file is data of one format, decoration that the format names, or a remark that has
// been shown not to change the answer. Anything else is an error, and so is any doubt.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kernels/constraints.h"

namespace nqueens {

inline constexpr size_t kMostBoardBytes = 16 << 20;
inline constexpr size_t kMostBoardLines = 1'200'000;
inline constexpr size_t kMostBoards = 400'000;
// Beyond this, only FEN, JSON or a list of numbers spells a board in reasonable space.
inline constexpr int kLargestDrawn = 1000;

// What flags say of a file that does not say it itself.
struct BoardHints {
  std::optional<int> n;
  std::string symbols;  // As --symbols takes them.
  std::string layout;   // Of a list.
  std::optional<int> origin;
};

// At least one. Errors name the line and the cause, or the readings and the flags for each.
absl::StatusOr<std::vector<Constraints>> ParseBoards(std::string text,
                                                     const BoardHints& hints = {});

}  // namespace nqueens
