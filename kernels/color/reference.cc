// The color method with no symmetry and no tuning. Start here; docs/how-it-counts.md has pictures.
//
// Plain backtracking visits every solution, and there are far too many. But no diagonal has squares
// of both colors, so white queens and black ones meet only in rows and columns. Once it is settled
// which of those are white's, any placement of white goes with any of black. So each color is
// counted alone, and the two numbers are multiplied.
#include "kernels/color/reference.h"

namespace nqueens::color {
namespace {

// The lines that the queens so far have taken.
struct Taken {
  RowSet columns = 0;
  uint64_t rising = 0;
  uint64_t falling = 0;
};

void PlaceQueens(int n, Color color, RowSet rows, Taken taken, ReferenceTable& table) {
  if (rows == 0) {
    ++table[taken.columns];
    return;
  }
  const int row = std::countr_zero(rows);
  for (int column = (row + static_cast<int>(color)) % 2; column < n; column += 2) {
    const Taken lines = {RowSet{1} << column, uint64_t{1} << (row + column),
                         uint64_t{1} << (row - column + n - 1)};
    if ((taken.columns & lines.columns) != 0 || (taken.rising & lines.rising) != 0 ||
        (taken.falling & lines.falling) != 0) {
      continue;
    }
    PlaceQueens(
        n, color, rows & (rows - 1),
        {taken.columns | lines.columns, taken.rising | lines.rising, taken.falling | lines.falling},
        table);
  }
}

}  // namespace

ReferenceTable CountTablePlainly(int n, Color color, RowSet rows) {
  ReferenceTable table;
  PlaceQueens(n, color, rows, {}, table);
  return table;
}

Count CountRowSetPlainly(int n, RowSet white_rows) {
  const ReferenceTable black = CountTablePlainly(n, Color::kBlack, white_rows ^ LowBits(n));
  Count solutions;
  for (const auto& [white_columns, ways] : CountTablePlainly(n, Color::kWhite, white_rows)) {
    const auto partners = black.find(white_columns ^ LowBits(n));
    if (partners != black.end()) solutions += Count(ways) * partners->second;
  }
  return solutions;
}

Count CountBoardPlainly(int n) {
  Count solutions;
  for (uint64_t rows = 0; rows <= LowBits(n); ++rows) {
    if (IsFeasible(n, rows)) solutions += CountRowSetPlainly(n, rows);
  }
  return solutions;
}

}  // namespace nqueens::color
