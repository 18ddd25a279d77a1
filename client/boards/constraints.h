#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "kernels/board.h"

namespace nqueens {

// Beyond this, only a list of columns or a FEN spells a board in reasonable space.
inline constexpr int kLargestDrawn = 1000;

// A board as people state it. All squares lie on it.
struct Constraints {
  int n = 0;
  std::vector<Square> queens;
  std::vector<Square> blocks;

  bool operator==(const Constraints& other) const = default;

  // As Problem has them. The board is at most 64 wide.
  std::vector<ColumnSet> Blocked() const;

  // For a board of any width: InvalidArgument if over 64 rows have no queen.
  absl::StatusOr<Problem> AsCompletion() const;

  // Why there is plainly no solution, if so: the first queens that attack each other, or that stand
  // on a forbidden square.
  std::string Contradiction() const;

  // Whether its queens are a whole solution, which is no accident.
  bool IsSolved() const;
};

// "3,1" counts rows and columns from 0 at the top left; "b4" is chess notation, from the bottom
// left.
absl::StatusOr<Square> ParseSquare(const std::string& text, int n);

}  // namespace nqueens
