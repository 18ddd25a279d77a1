#include "kernels/color/clusters/clustering.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "kernels/base/checked.h"

namespace nqueens::color {
namespace {

// What a key has room for.
constexpr int kMostOuterLines = 10;
constexpr int kMostCentralRows = 16;

// Halving a tile fixes the row of its highest bit. The color with more queens gains most from a
// large family, so the other's open rows have this head start.
constexpr int kHeadStart = 2;

// Counts the lines of one parity from the edges in, taking turns between the two edges.
int DepthOf(int n, int row) {
  const int line = row / 2;
  const int from_last = HalfWidth(n, row % 2) - 1 - line;
  return line <= from_last ? 2 * line : 2 * from_last + 1;
}

// By the number of lines that are missing, and then by the lesser of the set and its reversal.
Level LevelUpToReversal(HalfSet lines, int width) {
  return (width - SizeOf(lines)) << width | std::min(lines, Reversed(lines, width));
}

}  // namespace

absl::Status CheckOuterLines(int n, int outer_lines) {
  const int least = std::max(2, (n - kMostCentralRows + 3) / 4 * 2);
  if (outer_lines >= least && outer_lines <= kMostOuterLines && outer_lines % 2 == 0) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the outer lines of a cluster must be an even number from ", least, " to ",
                   kMostOuterLines, " for N=", n, ", not ", outer_lines));
}

absl::StatusOr<std::map<int, Count>> SolutionsByWhiteQueens(int n, const Subtotals& subtotals) {
  std::map<int, Count> weighted;
  for (const auto& [section, count] : subtotals)
    weighted[2 * static_cast<int>(section / kBins / kBins) + n % 2] += count;
  std::map<int, Count> solutions;
  for (const auto& [queens, count] : weighted) {
    // A mirror swaps the colors of an even board, so the lesser number stands for the greater too.
    const int mirrored = n % 2 == 0 ? n - queens : queens;
    const std::optional<Count> each = count.DividedBy(mirrored == queens ? 1 : 2);
    if (!each || queens > n || mirrored < queens) {
      return absl::DataLossError(
          absl::StrCat("the subtotals for ", queens, " white queens are WRONG"));
    }
    if (*each != Count()) solutions[queens] = solutions[mirrored] = *each;
  }
  return solutions;
}

Clustering::Clustering(const Problem& problem)
    : n_(problem.n),
      is_transposed_(problem.cut == Cut::kTransposed),
      first_central_(problem.outer_lines / 2),
      central_width_(std::max(0, HalfWidth(n_, 0) - problem.outer_lines)) {
  const int n = n_;
  std::vector<int> outer;
  for (int row = 0; row < n; ++row) {
    if (DepthOf(n, row) < problem.outer_lines + 2 * (n & row & 1)) {
      outer.push_back(row);
    } else {
      central_rows_ |= RowSet{1} << row;
    }
  }
  for (const int is_white_larger : {0, 1}) {
    // White's open rows are the odd ones.
    std::ranges::sort(outer, {}, [&](int row) {
      const bool goes_first = row % 2 != is_white_larger;
      return std::pair(DepthOf(n, row) + (goes_first ? kHeadStart : 0), goes_first);
    });
    row_of_bit_[is_white_larger] = outer;
  }
}

// A mirror swaps the colors of an even board, and keeps those of an odd one. Of an orbit, the
// cluster with the fewest central even rows and the most odd ones counts: its open classes have the
// fewest outer rows, and so share their stems most widely.
int Clustering::OrbitWeight(Cluster cluster) const {
  if (WholeTile(cluster).size() == 0) return 0;
  const auto swapped = [&](Cluster other) {
    return n_ % 2 == 1 ? other : Cluster{n_ / 2 - other.size, other.central ^ central_rows_};
  };
  const Cluster reversed = {cluster.size, Reversed(cluster.central, n_)};
  const std::array orbit = {cluster, reversed, swapped(cluster), swapped(reversed)};
  const Cluster leader = std::ranges::min(orbit, {}, [](Cluster other) {
    return std::tuple(other.size, Excess(other.central), other.central);
  });
  return leader == cluster ? static_cast<int>(orbit.size() / std::ranges::count(orbit, cluster))
                           : 0;
}

// Of two transposes, the one whose rows rank higher counts. For the same reason as above, halves
// with few central lines get high levels. Symmetries must keep a level, so each case below folds
// the images of the central lines into one number.
Level Clustering::LevelOf(int size, HalfSet even) const {
  const int width = central_width_;
  if (width == 0) return 0;
  const HalfSet central = even >> first_central_ & LowBits(width);
  // A mirror of an odd board reverses each half.
  if (n_ % 2 == 1) return LevelUpToReversal(central, width);

  // A half turn of an even board swaps the two halves, so here no reversal is needed. But a twin
  // reverses all central lines but the first. If those decide first, then a half and its twin
  // nearly always count for the same clusters, and can share a table.
  const auto level = [&](HalfSet lines) {
    return LevelUpToReversal(lines >> 1, width - 1) << width | lines;
  };
  // A mirror swaps the colors, and so keeps the size only if both have as many queens.
  const bool is_balanced = 4 * size == n_;
  return is_balanced ? std::max(level(central), level(central ^ LowBits(width))) : level(central);
}

Clustering::Rank Clustering::RankOf(int size, Halves lines) const {
  const Level even = LevelOf(size, lines.even);
  const Level odd = n_ % 2 == 1 ? 0 : LevelOf(size, Reversed(lines.odd, n_ / 2));
  return {std::max(even, odd), std::min(even, odd)};
}

int Clustering::MirrorWeight(HalfSet even) const {
  const HalfSet mirrored = n_ % 2 == 1 ? Reversed(even, HalfWidth(n_, 0)) : even;
  return even < mirrored ? 2 : even == mirrored ? 1 : 0;
}

int Clustering::ColumnWeight(Cluster cluster, Halves columns) const {
  const Rank of_rows = RankOf(cluster.size, HalvesOf(cluster.central));
  const Rank of_columns = RankOf(cluster.size, columns);
  const int by_transposition = of_columns == of_rows                      ? 1
                               : (of_columns > of_rows) == is_transposed_ ? 2
                                                                          : 0;
  return by_transposition * MirrorWeight(columns.even);
}

int Clustering::BinOf(int size, Halves lines) const {
  const auto [first, second] = RankOf(size, lines);
  const Level all = LowBits(central_width_);
  const auto [low, high] = std::minmax({first & all, second & all});
  return static_cast<int>((n_ % 2 == 1 ? high : high * (high + 1) / 2 + low) % kBins);
}

Section Clustering::SectionOf(Cluster cluster, int column_bin) const {
  int higher = BinOf(cluster.size, HalvesOf(cluster.central));
  int lower = column_bin;
  if (is_transposed_) std::swap(higher, lower);
  return (cluster.size * kBins + higher) * kBins + lower;
}

std::optional<int> Clustering::ColumnBinIn(Section section, Cluster cluster) const {
  const int of_columns = static_cast<int>((is_transposed_ ? section / kBins : section) % kBins);
  return SectionOf(cluster, of_columns) == section ? std::optional(of_columns) : std::nullopt;
}

bool Clustering::Reaches(Cluster cluster, HalfSet even, int column_bin) const {
  const HalfSet patterns = n_ % 2 == 1 ? 1 : HalfSet{1} << central_width_;
  for (HalfSet central = 0; central < patterns; ++central) {
    const Halves columns = {even, central << first_central_};
    if (BinOf(cluster.size, columns) == column_bin && ColumnWeight(cluster, columns) > 0)
      return true;
  }
  return false;
}

Halves TwinOf(int n, Halves columns) {
  if (n % 2 == 1 || n == 0) return columns;
  return {(columns.even & 1) | Reversed(columns.even >> 1, n / 2 - 1) << 1,
          Reversed(columns.odd, n / 2)};
}

std::vector<HalfSet> Clustering::UnitAt(Cluster cluster, HalfSet leader) const {
  std::vector<HalfSet> halves;
  if (leader > LowBits(HalfWidth(n_, 0)) || SizeOf(leader) != Queens(cluster.size, 0)) return {};
  const HalfSet twin = TwinOf(n_, {leader, 0}).even;
  if (twin < leader) return {};
  const Level ceiling = CeilingOf(cluster);
  if (ThresholdOf(leader) <= ceiling) halves.push_back(leader);
  if (twin != leader && ThresholdOf(twin) <= ceiling) halves.push_back(twin);
  return halves;
}

Level Clustering::ThresholdOf(HalfSet even) const {
  return MirrorWeight(even) == 0 ? kNever : Comparable(LevelOf(SizeOf(even) - n_ % 2, even));
}

// Turns levels into numbers such that an even half may count if its number is at most that of the
// cluster's higher level.
Level Clustering::Comparable(Level level) const {
  // The clusters cut counts the columns that rank no higher than the rows.
  if (!is_transposed_) return level;
  // The transposed cut counts those that rank no lower, so the order is reversed.
  if (n_ % 2 == 1) return kNever - 1 - level;
  // On an even board the odd half alone may rank high enough, so every even half may count.
  return 0;
}

Level Clustering::CeilingOf(Cluster cluster) const {
  return Comparable(RankOf(cluster.size, HalvesOf(cluster.central)).first);
}

Tile Clustering::TileAt(Cluster cluster, uint32_t first, int bits) const {
  NQUEENS_ASSERT(bits <= outer_rows() && first % (uint32_t{1} << bits) == 0);
  const int white_queens = Queens(cluster.size, 0) + Queens(cluster.size, 1);
  const std::vector<int>& rows = row_of_bit_[2 * white_queens > n_ ? 1 : 0];
  RowSet fixed = cluster.central;
  RowSet open = 0;
  for (int bit = 0; bit < std::ssize(rows); ++bit) {
    if (bit < bits) open |= RowSet{1} << rows[bit];
    if ((first >> bit & 1) != 0) fixed |= RowSet{1} << rows[bit];
  }
  return {{{{HalvesOf(fixed).even, HalvesOf(open).even, Queens(cluster.size, 0)},
            {HalvesOf(fixed).odd, HalvesOf(open).odd, Queens(cluster.size, 1)}}}};
}

}  // namespace nqueens::color
