#pragma once

#include <compare>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "kernels/problem.h"

namespace nqueens {

struct Square {
  int row = 0;
  int column = 0;

  auto operator<=>(const Square& other) const = default;  // NOLINT(modernize-use-nullptr)
};

// A board as people state it. But for AsProblem, its methods need all squares to lie on it.
struct Constraints {
  int n = 0;
  std::vector<Square> queens;
  std::vector<Square> blocks;

  bool operator==(const Constraints& other) const = default;

  // What Solve takes: a board with blocked squares, or if it is over 64 wide, a completion.
  absl::StatusOr<Problem> AsProblem() const;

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

}  // namespace nqueens
