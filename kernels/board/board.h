#pragma once

#include <array>
#include <bit>
#include <vector>

#include "kernels/constraints.h"

namespace nqueens {

constexpr ColumnSet AllColumns(int n) { return n == 0 ? 0 : ~ColumnSet{0} >> (64 - n); }
constexpr ColumnSet OnlyColumn(int column) { return ColumnSet{1} << column; }
constexpr int FirstColumn(ColumnSet columns) { return std::countr_zero(columns); }

// What a queen in `column` attacks of a row that is `distance` away.
constexpr ColumnSet Attacks(ColumnSet column, int distance) {
  return column | column << distance | column >> distance;
}

constexpr bool AttackEachOther(Square one, Square other) {
  const int rows = one.row - other.row;
  const int columns = one.column - other.column;
  return rows == 0 || columns == 0 || rows == columns || rows == -columns;
}

// One of the eight ways to turn or flip a board: the bits below, applied in rising order.
struct Symmetry {
  static constexpr int kMirror = 1;
  static constexpr int kFlip = 2;
  static constexpr int kTranspose = 4;

  int bits = 0;

  constexpr Square Apply(Square square, int n) const {
    if ((bits & kMirror) != 0) square.column = n - 1 - square.column;
    if ((bits & kFlip) != 0) square.row = n - 1 - square.row;
    return (bits & kTranspose) != 0 ? Square{square.column, square.row} : square;
  }
};

inline constexpr Symmetry kHalfTurn = {Symmetry::kMirror | Symmetry::kFlip};
inline constexpr Symmetry kQuarterTurn = {Symmetry::kFlip | Symmetry::kTranspose};

// The squares on which a problem's queens may stand. Whatever is attacked from the only square of
// a row or column is closed too, so that equal constraints give equal boards, however they were
// put. Stored subproblems depend on this.
class Board {
 public:
  explicit Board(const Problem& problem);

  int n() const { return n_; }
  ColumnSet OpenIn(int row) const { return open_[row]; }
  bool IsOpen(Square square) const { return (open_[square.row] >> square.column & 1) != 0; }

  bool Has(Symmetry symmetry) const;
  // Those that it has, the identity first.
  std::vector<Symmetry> Symmetries() const;

 private:
  std::vector<Square> ForcedSquares() const;

  int n_;
  std::array<ColumnSet, kMaxConstrainedSize> open_ = {};
};

}  // namespace nqueens
