#include "kernels/color/obstacles.h"

#include "kernels/board/board.h"

namespace nqueens::color {
namespace {

bool IsFree(const Obstacles& obstacles, int n, Color color) {
  const auto index = static_cast<int>(color);
  for (int row = 0; row < n; ++row) {
    const int parity = (row + index) % 2;
    const bool is_closed = (obstacles.closed_rows[index] >> row & 1) != 0;
    if (!is_closed &&
        (obstacles.BlockedIn(row, parity) & ~obstacles.closed_columns[index][parity]) != 0)
      return false;
  }
  return true;
}

std::optional<Color> FreeColor(const Obstacles& obstacles, int n) {
  // On an odd board the mirror keeps each set of white rows.
  const Reflections keeping_rows = n % 2 == 0 ? 1 : 1 | 1 << Symmetry::kMirror;
  if (obstacles.swaps_rows_and_columns || (obstacles.reflections & ~keeping_rows) != 0)
    return std::nullopt;
  for (const Color color : kColors) {
    if (IsFree(obstacles, n, color)) return color;
  }
  return std::nullopt;
}

}  // namespace

Obstacles Obstacles::Of(const Problem& problem) {
  constexpr Reflections kIdentityAlone = 1;
  if (problem.white_rows)
    return {.reflections = kIdentityAlone, .has_mirror = false, .swaps_rows_and_columns = false};
  if (problem.blocked.empty()) return {};
  const Board board(problem);
  const RowSet all = LowBits(problem.n);
  const auto [even, odd] = HalvesOf(all);
  Obstacles obstacles = {.closed_rows = {all, all},
                         .closed_columns = {{{even, odd}, {even, odd}}},
                         .blocks_squares = true,
                         .reflections = 0,
                         .has_mirror = board.Has({Symmetry::kMirror}),
                         .swaps_rows_and_columns = false};
  for (int row = 0; row < problem.n; ++row) {
    obstacles.blocked[row] = all & ~board.OpenIn(row);
    for (ColumnSet rest = board.OpenIn(row); rest != 0; rest &= rest - 1) {
      const int color = (row + FirstColumn(rest)) % 2;
      obstacles.closed_rows[color] &= ~(RowSet{1} << row);
      obstacles.closed_columns[color][FirstColumn(rest) % 2] &= ~OnlyColumn(FirstColumn(rest) / 2);
    }
  }
  for (const Symmetry symmetry : board.Symmetries()) {
    if (symmetry.bits < Symmetry::kTranspose) {
      obstacles.reflections |= 1 << symmetry.bits;
    } else {
      obstacles.swaps_rows_and_columns = true;
    }
  }
  if (problem.has_free_families) obstacles.free_color = FreeColor(obstacles, problem.n);
  return obstacles;
}

}  // namespace nqueens::color
