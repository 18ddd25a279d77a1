#include "kernels/tree/lines/residue.h"

#include "kernels/base/checked.h"

namespace nqueens::tree {

Residue Residue::Of(const Problem& problem) {
  Residue residue = {problem.n};
  for (int i = 0; i < problem.n; ++i) {
    residue.row_places[i] = problem.row_places.empty() ? i : problem.row_places[i];
    residue.column_places[i] = problem.column_places.empty() ? i : problem.column_places[i];
    residue.open[i] = AllColumns(problem.n) & ~(problem.blocked.empty() ? 0 : problem.blocked[i]);
  }
  return residue;
}

int Residue::TightestRow() const {
  int tightest = std::countr_one(filled_rows);
  for (int row = tightest + 1; row < size; ++row) {
    if ((filled_rows >> row & 1) == 0 && std::popcount(open[row]) < std::popcount(open[tightest]))
      tightest = row;
  }
  return tightest;
}

bool Residue::ReachesAllColumns() const {
  ColumnSet reached = 0;
  for (const ColumnSet columns : open) reached |= columns;
  return std::popcount(reached) + std::popcount(filled_rows) == size;
}

Residue Residue::With(Square queen) const {
  NQUEENS_ASSERT((open[queen.row] & OnlyColumn(queen.column)) != 0);
  Residue next = *this;
  next.filled_rows |= uint64_t{1} << queen.row;
  next.open[queen.row] = 0;
  for (int row = 0; row < size; ++row) {
    for (ColumnSet rest = next.open[row] &= ~OnlyColumn(queen.column); rest != 0;
         rest &= rest - 1) {
      if (ShareDiagonal(queen, {row, FirstColumn(rest)})) next.open[row] ^= rest & -rest;
    }
  }
  return next;
}

}  // namespace nqueens::tree
