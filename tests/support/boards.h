#pragma once

#include <random>
#include <vector>

#include "kernels/board/board.h"

namespace nqueens {

// Blocks some squares, and their images under some of the symmetries.
inline Problem RandomBoard(int n, std::mt19937& random) {
  Problem problem = {.n = n, .method = Method::kSearch, .blocked = std::vector<ColumnSet>(n)};
  const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
  const std::vector<Symmetry> symmetries = {{below(8)}, {below(2) * below(8)}};
  for (int squares = below(2 * n); squares > 0; --squares) {
    std::vector<Square> orbit = {{below(n), below(n)}};
    for (size_t i = 0; orbit.size() < 64; ++i) {
      for (const Symmetry symmetry : symmetries) orbit.push_back(symmetry.Apply(orbit[i], n));
    }
    for (const Square square : orbit) problem.blocked[square.row] |= OnlyColumn(square.column);
  }
  if (below(4) == 0) problem.blocked[below(n)] = AllColumns(n) ^ OnlyColumn(below(n));
  return problem;
}

// Each solution's columns, in rising order. It shares nothing with the kernels.
inline std::vector<std::vector<int>> PlainSolutions(const Problem& problem) {
  std::vector<std::vector<int>> solutions = {{}};
  for (int row = 0; row < problem.n; ++row) {
    for (const std::vector<int>& above : std::exchange(solutions, {})) {
      for (int column = 0; column < problem.n; ++column) {
        bool is_safe = problem.blocked.empty() || (problem.blocked[row] >> column & 1) == 0;
        for (int other = 0; other < row; ++other) {
          is_safe &= above[other] != column && std::abs(above[other] - column) != row - other;
        }
        if (is_safe) solutions.emplace_back(above).push_back(column);
      }
    }
  }
  return solutions;
}

}  // namespace nqueens
