#include "kernels/color/term.h"

#include "kernels/base/checked.h"

#include <algorithm>

namespace nqueens::color {
namespace {

// The size of `lines`, times the sum of their squared distances from their mean.
int64_t ScaledSpread(RowSet lines) {
  int64_t sum = 0;
  int64_t squares = 0;
  for (RowSet rest = lines; rest != 0; rest &= rest - 1) {
    const int64_t line = std::countr_zero(rest);
    sum += line;
    squares += line * line;
  }
  return SizeOf(lines) * squares - sum * sum;
}

}  // namespace

// For any queens, the spreads of row + column and of row - column add up to twice the spreads of
// their rows and columns. The diagonals of one color are distinct and two apart, which bounds the
// former from below; columns spread most when they hug both edges.
bool AreTooCrowded(int n, RowSet rows) {
  const int queens = SizeOf(rows);
  const RowSet widest = LowBits(queens / 2) | Reversed(LowBits(queens - queens / 2), n);
  const int64_t square = int64_t{queens} * queens;
  return 3 * (ScaledSpread(rows) + ScaledSpread(widest)) < square * (square - 1);
}

QueenClass QueenClass::On(int n, int row_parity, HalfSet half, int column_parity) {
  QueenClass queens = {.column_parity = column_parity, .width = HalfWidth(n, column_parity)};
  const int height = HalfWidth(n, row_parity);
  for (int step = 0; step < height; ++step) {
    const int row = LineAtDepth(step, height);
    if ((half >> row & 1) != 0)
      queens.rows[queens.size++] = static_cast<uint8_t>(2 * row + row_parity);
  }
  return queens;
}

Term::Term(int n, RowSet rows, Ranking ranking, const Obstacles& obstacles)
    : n_(n),
      rows_(rows),
      obstacles_(&obstacles),
      halves_(HalvesOf(rows)),
      ring_ranks_(ranking == Ranking::kByRing ? RingRanks(n) : std::span<const uint16_t>()),
      invariant_(InvariantOf(CodeOf(0, halves_.even), CodeOf(1, halves_.odd))),
      threshold_(invariant_ >> kMaxHalfWidth) {
  NQUEENS_ASSERT(IsFeasible(n, rows));
}

std::optional<Term> PlainTermAt(const Problem& problem, const Obstacles& obstacles, RowSet rows) {
  const int n = problem.n;
  const bool leads = problem.row_set || LeaderOf(n, rows, obstacles.reflections) == rows;
  if (!IsFeasible(n, rows) || !leads) return std::nullopt;
  return Term(n, rows, Ranking::kByMask, obstacles);
}

QueenClass Term::ClassOf(Color color, int column_parity) const {
  const bool is_black = color == Color::kBlack;
  const int row_parity = is_black ? 1 - column_parity : column_parity;
  const HalfSet white_rows = row_parity == 0 ? halves_.even : halves_.odd;
  QueenClass queens =
      QueenClass::On(n_, row_parity, is_black ? ~white_rows : white_rows, column_parity);
  queens.inversion = is_black ? LowBits(queens.width) : 0;
  for (int i = 0; i < queens.size; ++i)
    queens.blocked[i] = obstacles_->BlockedIn(queens.rows[i], column_parity);
  return queens;
}

bool Term::IsSurelyZero() const {
  return std::ranges::any_of(kColors, [&](Color color) {
    return (Rows(color) & obstacles_->closed_rows[static_cast<size_t>(color)]) != 0 ||
           AreTooCrowded(n_, Rows(color));
  });
}

std::vector<HalfSet> Term::EvenSets() const {
  std::vector<HalfSet> sets;
  for (const HalfSet set : SubsetsOfSize(HalfWidth(n_, 0), SizeOf(halves_.even))) {
    const bool counts = n_ % 2 == 0 ? FoldEven(set) >= threshold_
                                    : !obstacles_->has_mirror || set <= Reversed(set, n_ / 2 + 1);
    if (counts && obstacles_->AreOpen(0, set)) sets.push_back(set);
  }
  return sets;
}

std::vector<HalfSet> Term::OddSets(HalfSet begin, HalfSet end) const {
  std::vector<HalfSet> sets;
  for (const HalfSet set : SubsetsOfSize(HalfWidth(n_, 1), SizeOf(halves_.odd))) {
    if (set >= begin && set < end && FoldOdd(set) >= threshold_ && obstacles_->AreOpen(1, set))
      sets.push_back(set);
  }
  return sets;
}

double Term::RectangleShare() const {
  const int width = n_ / 2;
  const int size = SizeOf(halves_.odd);
  const std::span<const uint16_t> sets = SubsetsOfSize(width, size);
  const auto share_below = [&](HalfSet limit) {
    return static_cast<double>(std::lower_bound(sets.begin(), sets.end(), limit) - sets.begin()) /
           static_cast<double>(sets.size());
  };
  const bool is_by_ring = ranking() == Ranking::kByRing;
  const double below =
      is_by_ring ? threshold_ / static_cast<double>(sets.size()) : share_below(threshold_);
  if (n_ % 2 == 1)
    return (is_by_ring ? 1 : 1 - below) * (1 - below) / (obstacles_->has_mirror ? 2 : 1);
  const double side = (is_by_ring ? 1 : share_below((threshold_ ^ LowBits(width)) + 1)) - below;
  return side * side;
}

double Term::Openness(Color color) const {
  double share = 1;
  for (RowSet rest = obstacles_->blocks_squares ? Rows(color) : 0; rest != 0; rest &= rest - 1) {
    const int row = std::countr_zero(rest);
    const int parity = (row + static_cast<int>(color)) % 2;
    share *=
        1 - SizeOf(obstacles_->BlockedIn(row, parity)) / std::max<double>(1, HalfWidth(n_, parity));
  }
  return share;
}

double Term::RowSpread(Color color) const {
  const int queens = Queens(color);
  if (queens < 2) return 1;
  return 12 * static_cast<double>(ScaledSpread(Rows(color))) /
         (queens * (queens - 1) * n_ * (n_ + 1));
}

}  // namespace nqueens::color
