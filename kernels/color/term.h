#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "kernels/color/line_sets.h"
#include "kernels/color/obstacles.h"
#include "kernels/color/set_code.h"

namespace nqueens::color {

// The order of sets that decides which of a pair of transposes counts: that of the published terms,
// or a coarser one in which a whole family ties.
enum class Ranking : uint8_t { kByMask, kByRing };

inline constexpr int kHighestWeight = 4;

// The queens of one color that stand in the columns of one parity. The two classes of a color
// share no row and no column, so only diagonals tie them together.
struct QueenClass {
  int size = 0;
  // Board rows, the outermost first. A queen near the center attacks the most squares.
  std::array<uint8_t, kMaxHalfWidth> rows = {};
  std::array<uint16_t, kMaxHalfWidth> blocked = {};  // Columns, for each of those rows.
  int column_parity = 0;
  int width = 0;
  // XOR turns a set of white columns into the set that this class then occupies, and back.
  HalfSet inversion = 0;

  // With nothing blocked, and nothing inverted.
  static QueenClass On(int n, int row_parity, HalfSet half, int column_parity);

  int BoardColumn(int column) const { return 2 * column + column_parity; }

  // The square of row i and column c lies on this color's diagonals Rising(i) + c and Falling(i) +
  // c.
  int Rising(int i) const { return (rows[i] + column_parity) / 2; }
  int Falling(int i, int n) const { return (column_parity - rows[i] + n - 1) / 2; }
};

// True only if the queens of one color cannot fit on these rows, whatever their columns.
bool AreTooCrowded(int n, RowSet rows);

// One row set's share of the count:
//
//   orbit_size * sum over columns C of WeightOf(C) * White[rows, C] * Black[~rows, ~C]
//
// Transposition gives half of all C the weight 0, and the rest lie in a rectangle of (even half,
// odd half). On an odd board a mirror keeps both tables, which halves the rectangle again. A
// constrained board gains from each only if it has that symmetry.
class Term {
 public:
  // `rows` must be feasible, and `obstacles` must outlive the term.
  Term(int n, RowSet rows, Ranking ranking = Ranking::kByMask,
       const Obstacles& obstacles = kNoObstacles);

  int n() const { return n_; }
  int orbit_size() const { return OrbitSize(n_, rows_, obstacles_->reflections); }
  const Obstacles& obstacles() const { return *obstacles_; }
  Ranking ranking() const { return ring_ranks_.empty() ? Ranking::kByMask : Ranking::kByRing; }
  RowSet Rows(Color color) const { return color == Color::kWhite ? rows_ : rows_ ^ LowBits(n_); }
  int Queens(Color color) const { return SizeOf(Rows(color)); }
  // How many more queens a color has than half of all.
  double Crowding(Color color) const { return Queens(color) - n_ / 2.0; }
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

  // Most sets are plain, and all columns whose halves both are have one weight. Ranked by ring, a
  // weight depends on nothing but which halves are plain.
  bool IsPlain(int parity, HalfSet set) const;

  // Roughly the rectangle's share of all columns, and far cheaper than listing it.
  double RectangleShare() const;

  // The variance of one color's rows, as a multiple of what is usual for so many.
  double RowSpread(Color color) const;

  // The share of a color's placements that no blocked square spoils, roughly.
  double Openness(Color color) const;

 private:
  uint32_t MirrorFactor(int parity, HalfSet set) const;
  HalfSet FoldEven(HalfSet even) const;
  HalfSet FoldOdd(HalfSet odd) const;

  int n_;
  RowSet rows_;
  const Obstacles* obstacles_;
  Halves halves_;
  std::span<const uint16_t> ring_ranks_;
  uint32_t invariant_;
  HalfSet threshold_;
};

// What a count that goes term by term has at one row set of its line.
std::optional<Term> PlainTermAt(const Problem& problem, const Obstacles& obstacles, RowSet rows);

inline HalfSet Term::FoldEven(HalfSet even) const { return FoldOdd(Reversed(even, n_ / 2)); }

inline HalfSet Term::FoldOdd(HalfSet odd) const {
  if (ranking() == Ranking::kByRing) return ring_ranks_[odd];
  return std::min(odd, n_ % 2 == 0 ? odd ^ LowBits(n_ / 2) : Reversed(odd, n_ / 2));
}

// On an odd board, an even half stands for its mirror image too, unless it is that image.
inline uint32_t Term::MirrorFactor(int parity, HalfSet set) const {
  const bool may_mirror = n_ % 2 == 1 && parity == 0 && obstacles_->has_mirror;
  return may_mirror && Reversed(set, HalfWidth(n_, 0)) != set ? 2 : 1;
}

// The invariant of a whole set is the lesser of two 32-bit images of it, and each half fills 16
// bits of each image. So a half's code can be made once, and used with every partner.
inline SetCode Term::CodeOf(int parity, HalfSet set) const {
  const uint32_t factor = MirrorFactor(parity, set);
  // With no transposition all sets tie, and so all columns weigh the same.
  if (!obstacles_->swaps_rows_and_columns) return {0, 0, factor};
  if (ranking() == Ranking::kByRing) {
    // The images are the ring ranks of the two halves; on an odd board, both are the odd half's.
    if (n_ % 2 == 0 && parity == 0) return {0, FoldEven(set) << kMaxHalfWidth, factor};
    const uint32_t rank = parity == 1 ? FoldOdd(set) << kMaxHalfWidth : 0;
    return {rank, n_ % 2 == 1 ? rank : 0, factor};
  }
  const int shift = parity * kMaxHalfWidth;
  // The images are the set and its mirror image, with the odd half in the high bits.
  if (n_ % 2 == 1) return {set << shift, Reversed(set, HalfWidth(n_, parity)) << shift, factor};
  // The images are the two folded halves, in either order.
  const HalfSet folded = parity == 0 ? FoldEven(set) : FoldOdd(set);
  return {folded << shift, folded << (kMaxHalfWidth - shift), factor};
}

inline bool Term::IsPlain(int parity, HalfSet set) const {
  if (parity == 1) return FoldOdd(set) != threshold_;
  return n_ % 2 == 0 ? FoldEven(set) != threshold_ : Reversed(set, n_ / 2 + 1) != set;
}

}  // namespace nqueens::color
