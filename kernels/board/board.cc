#include "kernels/board/board.h"

#include <cstdlib>

namespace nqueens {

Board::Board(const Problem& problem) : n_(problem.n) {
  for (int row = 0; row < n_; ++row) {
    open_[row] = AllColumns(n_) & ~(problem.blocked.empty() ? 0 : problem.blocked[row]);
  }
  for (decltype(open_) before = {}; before != open_;) {
    before = open_;
    for (const Square queen : ForcedSquares()) {
      const ColumnSet column = OnlyColumn(queen.column);
      for (int row = 0; row < n_; ++row) {
        open_[row] &= row == queen.row ? column : ~Attacks(column, std::abs(row - queen.row));
      }
    }
  }
}

std::vector<Square> Board::ForcedSquares() const {
  ColumnSet once = 0;
  ColumnSet twice = 0;
  for (const ColumnSet open : open_) {
    twice |= once & open;
    once |= open;
  }
  std::vector<Square> squares;
  for (int row = 0; row < n_; ++row) {
    ColumnSet forced = std::has_single_bit(open_[row]) ? open_[row] : open_[row] & ~twice;
    for (; forced != 0; forced &= forced - 1) squares.push_back({row, FirstColumn(forced)});
  }
  return squares;
}

bool Board::Has(Symmetry symmetry) const {
  for (int row = 0; row < n_; ++row) {
    for (int column = 0; column < n_; ++column) {
      if (IsOpen({row, column}) != IsOpen(symmetry.Apply({row, column}, n_))) return false;
    }
  }
  return true;
}

std::vector<Symmetry> Board::Symmetries() const {
  std::vector<Symmetry> symmetries;
  for (int bits = 0; bits < 8; ++bits) {
    if (Has({bits})) symmetries.push_back({bits});
  }
  return symmetries;
}

}  // namespace nqueens
