#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "kernels/color/line_sets.h"
#include "kernels/color/set_code.h"

namespace nqueens::color {

enum class Color : uint8_t { kWhite, kBlack };

// The queens of one color that stand in the columns of one parity. The two classes of a color
// share no row and no column, so only diagonals tie them together.
struct QueenClass {
  int size = 0;
  // Board rows, the outermost first. A queen near the center attacks the most squares.
  std::array<uint8_t, kMaxHalfWidth> rows = {};
  int column_parity = 0;
  int width = 0;
  // XOR turns a set of white columns into the set that this class then occupies, and back.
  HalfSet column_flip = 0;

  int BoardColumn(int column) const { return 2 * column + column_parity; }

  // The square of row i and column c lies on this color's diagonals Rising(i) + c and Falling(i) +
  // c.
  int Rising(int i) const { return (rows[i] + column_parity) / 2; }
  int Falling(int i, int n) const { return (column_parity - rows[i] + n - 1) / 2; }
};

// One row set's share of the count:
//
//   orbit_size * sum over columns C of WeightOf(C) * White[rows, C] * Black[~rows, ~C]
//
// Transposition gives half of all C the weight 0, and the rest lie in a rectangle of (even half,
// odd half). On an odd board a mirror keeps both tables, which halves the rectangle again.
class Term {
 public:
  // `rows` must be feasible.
  Term(int n, RowSet rows);

  int n() const { return n_; }
  int orbit_size() const { return OrbitSize(n_, rows_); }
  int Queens(Color color) const {
    return color == Color::kWhite ? SizeOf(rows_) : n_ - SizeOf(rows_);
  }
  QueenClass ClassOf(Color color, int column_parity) const;

  // True only if the queens of one color cannot fit, whatever their columns.
  bool IsSurelyZero() const;

  // The sides of the rectangle, in rising order; the odd one only from `begin` up to `end`.
  std::vector<HalfSet> EvenSets() const;
  std::vector<HalfSet> OddSets(HalfSet begin, HalfSet end) const;

  // For columns in the rectangle: 0, 1 or 2, doubled where they stand for their mirror image too.
  int WeightOf(Halves columns) const {
    return WeightOfCodes(CodeOf(0, columns.even), CodeOf(1, columns.odd), invariant_);
  }

  SetCode CodeOf(int parity, HalfSet set) const;
  uint32_t invariant() const { return invariant_; }

  // Most sets are plain, and columns whose halves both are have the bulk weight.
  bool IsPlain(int parity, HalfSet set) const;
  int bulk_weight() const { return n_ % 2 == 0 ? 2 : 4; }

  // Roughly the rectangle's share of all columns, and far cheaper than listing it.
  double RectangleShare() const;

  // Sum of squared distances from the mean, of the rows of one color.
  double RowSpread(Color color) const;

 private:
  HalfSet FoldEven(HalfSet even) const;
  HalfSet FoldOdd(HalfSet odd) const;

  int n_;
  RowSet rows_;
  Halves halves_;
  uint32_t invariant_;
  HalfSet threshold_;
};

inline HalfSet Term::FoldEven(HalfSet even) const { return FoldOdd(Reversed(even, n_ / 2)); }

inline HalfSet Term::FoldOdd(HalfSet odd) const {
  return std::min(odd, n_ % 2 == 0 ? odd ^ LowBits(n_ / 2) : Reversed(odd, n_ / 2));
}

inline SetCode Term::CodeOf(int parity, HalfSet set) const {
  const int shift = parity * kMaxHalfWidth;
  if (n_ % 2 == 1) {
    const HalfSet mirrored = Reversed(set, HalfWidth(n_, parity));
    return {set << shift, mirrored << shift, parity == 0 && mirrored != set ? 2U : 1U};
  }
  const HalfSet folded = parity == 0 ? FoldEven(set) : FoldOdd(set);
  return {folded << shift, folded << (kMaxHalfWidth - shift), 1};
}

inline bool Term::IsPlain(int parity, HalfSet set) const {
  if (parity == 1) return FoldOdd(set) != threshold_;
  return n_ % 2 == 0 ? FoldEven(set) != threshold_ : Reversed(set, n_ / 2 + 1) != set;
}

}  // namespace nqueens::color
