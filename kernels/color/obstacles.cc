#include "kernels/color/obstacles.h"

#include <algorithm>
#include <cmath>

#include "kernels/board.h"

namespace nqueens::color {

Obstacles Obstacles::Of(const Problem& problem) {
  constexpr Reflections kIdentityAlone = 1;
  if (problem.white_rows)
    return {.reflections = kIdentityAlone, .has_mirror = false, .swaps_rows_and_columns = false};
  if (problem.blocked.empty()) return {};
  const Board board(problem);
  const RowSet all = LowBits(problem.n);
  Obstacles obstacles = {.closed_rows = {all, all},
                         .closed_columns = {all, all},
                         .blocks_squares = true,
                         .reflections = 0,
                         .has_mirror = board.Has({Symmetry::kMirror}),
                         .swaps_rows_and_columns = false};
  for (int row = 0; row < problem.n; ++row) {
    obstacles.blocked[row] = all & ~board.OpenIn(row);
    for (ColumnSet rest = board.OpenIn(row); rest != 0; rest &= rest - 1) {
      const int color = (row + FirstColumn(rest)) % 2;
      obstacles.closed_rows[color] &= ~(RowSet{1} << row);
      obstacles.closed_columns[color] &= ~OnlyColumn(FirstColumn(rest));
    }
  }
  for (const Symmetry symmetry : board.Symmetries()) {
    if (symmetry.bits < Symmetry::kTranspose) {
      obstacles.reflections |= 1 << symmetry.bits;
    } else {
      obstacles.swaps_rows_and_columns = true;
    }
  }
  return obstacles;
}

// A fit to timed boards. A search gains more from each blocked square than a join does.
bool IsNearlyOpen(const Problem& problem) {
  if (problem.blocked.empty() || problem.n > kMaxBoardSize) return false;
  const Board board(problem);
  std::array<int, kMaxBoardSize> in_row = {};
  std::array<int, kMaxBoardSize> in_column = {};
  for (int row = 0; row < problem.n; ++row) {
    for (ColumnSet rest = board.OpenIn(row); rest != 0; rest &= rest - 1) {
      ++in_row[row];
      ++in_column[FirstColumn(rest)];
    }
  }
  return std::ranges::all_of(std::array{in_row, in_column}, [&](const auto& sizes) {
    const auto lines = static_cast<double>(problem.n - std::ranges::count(sizes, 1));
    double gain = 6 * std::pow(1.4, lines - 17);
    for (int line = 0; line < problem.n; ++line)
      gain *= sizes[line] == 1 ? 1 : std::sqrt(sizes[line] / lines);
    return lines >= 15 && gain > 1.3;
  });
}

}  // namespace nqueens::color
