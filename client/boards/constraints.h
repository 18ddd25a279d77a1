#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "kernels/board.h"

namespace nqueens {

// A board as people state it. All squares lie on it.
struct Constraints {
  int n = 0;
  std::vector<Square> queens;
  std::vector<Square> blocks;

  // As Problem has them.
  std::vector<ColumnSet> Blocked() const;

  // Why there is plainly no solution, if so: the first queens that attack each other, or that stand
  // on a forbidden square.
  std::string Contradiction() const;
};

// "3,1" counts rows and columns from 0 at the top left; "b4" is chess notation, from the bottom
// left.
absl::StatusOr<Square> ParseSquare(const std::string& text, int n);

// Recognizes a grid, FEN, Essence parameters or JSON by content. Errors name the line and the
// cause.
absl::StatusOr<Constraints> ParseBoard(const std::string& bytes);

}  // namespace nqueens
