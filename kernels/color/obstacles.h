#pragma once

#include <array>
#include <optional>

#include "kernels/color/line_sets.h"
#include "kernels/problem.h"

namespace nqueens::color {

// What the color method needs to know of a constrained board; by default, of a full one. Stored
// subproblems depend on its symmetries.
struct Obstacles {
  static Obstacles Of(const Problem& problem);

  // The blocked squares of a row that lie in the columns of one parity.
  HalfSet BlockedIn(int row, int column_parity) const {
    return HalvesOf(blocked[row] >> column_parity).even;
  }

  // Whether each column of this parity has an open square of its color, if just `white` ones are
  // white.
  bool AreOpen(int parity, HalfSet white) const {
    return ((white & closed_columns[0][parity]) | (~white & closed_columns[1][parity])) == 0;
  }

  std::array<uint32_t, kMaxBoardSize> blocked = {};  // By row.
  // By color, the lines that have no open square of it.
  std::array<RowSet, 2> closed_rows = {};
  std::array<std::array<HalfSet, 2>, 2> closed_columns = {};  // Then by parity.
  bool blocks_squares = false;
  // In a count that has free families: a color whose blocked squares all lie in its closed lines,
  // so that its tables are those of a full board. None if weights depend on the rows.
  std::optional<Color> free_color = std::nullopt;
  // The symmetries that weights may use. A count of white rows uses none.
  Reflections reflections = kAllReflections;
  bool has_mirror = true;
  bool swaps_rows_and_columns = true;  // Whether some symmetry does.
};

inline constexpr Obstacles kNoObstacles;

}  // namespace nqueens::color
