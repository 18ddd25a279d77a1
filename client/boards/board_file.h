// Reads boards as people write them; docs/boards.md lists the layouts.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/boards/squares.h"

namespace nqueens {

// What flags say of a file that does not say it itself.
struct BoardHints {
  std::optional<int> n;
  std::string symbols;  // As --symbols takes them.
  std::string layout;   // Of bare numbers.
  std::optional<int> origin;
};

struct BoardFile {
  std::vector<Constraints> boards;  // At least one.
  std::string doubt = "";           // Another reading that is plausible, if there is one.
};

// Recognizes the layout by content. Errors name the line and the cause, or the doubt and the flag
// that settles it.
absl::StatusOr<BoardFile> ParseBoards(const std::string& bytes, const BoardHints& hints = {});

}  // namespace nqueens
