#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "kernels/color/line_sets.h"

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
  int WeightOf(Halves columns) const;

  // Where neither half is a tie, WeightOf is 2 * MirrorFactor.
  bool IsEvenTie(HalfSet even) const { return n_ % 2 == 0 && FoldEven(even) == threshold_; }
  bool IsOddTie(HalfSet odd) const { return FoldOdd(odd) == threshold_; }
  int MirrorFactor(HalfSet even) const;

  // Roughly the rectangle's share of all columns, and far cheaper than listing it.
  double RectangleShare() const;

  // Sum of squared distances from the mean, of the rows of one color.
  double RowSpread(Color color) const;

 private:
  HalfSet FoldEven(HalfSet even) const;
  HalfSet FoldOdd(HalfSet odd) const;
  // Equal within an orbit, and different between orbits.
  uint32_t Invariant(Halves lines) const;

  int n_;
  RowSet rows_;
  Halves halves_;
  uint32_t invariant_;
  HalfSet threshold_;
};

inline int Term::WeightOf(Halves columns) const {
  const uint32_t other = Invariant(columns);
  const int order = static_cast<int>(other > invariant_) + static_cast<int>(other >= invariant_);
  return order * MirrorFactor(columns.even);
}

inline int Term::MirrorFactor(HalfSet even) const {
  return n_ % 2 == 1 && Reversed(even, n_ / 2 + 1) != even ? 2 : 1;
}

inline HalfSet Term::FoldEven(HalfSet even) const { return FoldOdd(Reversed(even, n_ / 2)); }

inline HalfSet Term::FoldOdd(HalfSet odd) const {
  return std::min(odd, n_ % 2 == 0 ? odd ^ LowBits(n_ / 2) : Reversed(odd, n_ / 2));
}

inline uint32_t Term::Invariant(Halves lines) const {
  const auto join = [](HalfSet major, HalfSet minor) { return major << kMaxHalfWidth | minor; };
  if (n_ % 2 == 1) {
    return std::min(join(lines.odd, lines.even),
                    join(Reversed(lines.odd, n_ / 2), Reversed(lines.even, n_ / 2 + 1)));
  }
  const HalfSet odd = FoldOdd(lines.odd);
  const HalfSet even = FoldEven(lines.even);
  return std::min(join(odd, even), join(even, odd));
}

}  // namespace nqueens::color
