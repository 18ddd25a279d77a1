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

int DepthOfRow(int n, int row) { return DepthOf(row / 2, HalfWidth(n, row % 2)); }

std::shared_ptr<const BoardParity> ParityOf(int n, int outer_lines) {
  const int width = std::max(0, HalfWidth(n, 0) - outer_lines);
  if (n % 2 == 1) return std::make_shared<OddBoard>(n, outer_lines / 2, width);
  return std::make_shared<EvenBoard>(n, outer_lines / 2, width);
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

Clustering::Clustering(const Problem& problem)
    : n_(problem.n),
      is_transposed_(problem.cut == Cut::kTransposed),
      parity_(ParityOf(n_, problem.outer_lines)) {
  const int n = n_;
  std::vector<int> outer;
  for (int row = 0; row < n; ++row) {
    if (DepthOfRow(n, row) < problem.outer_lines + 2 * (n & row & 1)) {
      outer.push_back(row);
    } else {
      central_rows_ |= RowSet{1} << row;
    }
  }
  for (const int is_white_larger : {0, 1}) {
    // White's open rows are the odd ones.
    std::ranges::sort(outer, {}, [&](int row) {
      const bool goes_first = row % 2 != is_white_larger;
      return std::pair(DepthOfRow(n, row) + (goes_first ? kHeadStart : 0), goes_first);
    });
    row_of_bit_[is_white_larger] = outer;
  }
}

// Of an orbit, the cluster with the fewest central even rows and the most odd ones counts: its open
// classes have the fewest outer rows, and so share their stems most widely.
int Clustering::OrbitWeight(Cluster cluster) const {
  if (WholeBox(cluster).size() == 0) return 0;
  const Cluster reversed = {cluster.size, Reversed(cluster.central, n_)};
  const std::array orbit = {cluster, reversed, parity_->MirrorOf(cluster, central_rows_),
                            parity_->MirrorOf(reversed, central_rows_)};
  const Cluster leader = std::ranges::min(orbit, {}, [](Cluster other) {
    return std::tuple(other.size, Excess(other.central), other.central);
  });
  return leader == cluster ? static_cast<int>(orbit.size() / std::ranges::count(orbit, cluster))
                           : 0;
}

Clustering::Rank Clustering::RankOf(int size, Halves lines) const {
  const Level even = parity_->LevelOfEven(size, lines.even);
  const Level odd = parity_->LevelOfOdd(size, lines.odd);
  return {std::max(even, odd), std::min(even, odd)};
}

int Clustering::MirrorWeight(HalfSet even) const {
  const HalfSet mirrored = parity_->MirrorOf(even);
  return even < mirrored ? 2 : even == mirrored ? 1 : 0;
}

// Of two transposes, the clusters cut counts the one whose rows rank higher, and the transposed cut
// the other.
int Clustering::ColumnWeight(Cluster cluster, Halves columns) const {
  const Rank of_rows = RankOf(cluster);
  const Rank of_columns = RankOf(cluster.size, columns);
  const int by_transposition = of_columns == of_rows                      ? 1
                               : (of_columns > of_rows) == is_transposed_ ? 2
                                                                          : 0;
  return by_transposition * MirrorWeight(columns.even);
}

int Clustering::BinOf(int size, Halves lines) const {
  const auto [first, second] = RankOf(size, lines);
  const Level all = LowBits(parity_->width());
  const auto [low, high] = std::minmax({first & all, second & all});
  return static_cast<int>(parity_->Fold(low, high) % kClusterBins);
}

Sections Clustering::SectionsOf(Cluster cluster) const {
  const Section first = cluster.size * kClusterBins * kClusterBins;
  const Section of_rows = BinOf(cluster.size, HalvesOf(cluster.central));
  return is_transposed_ ? Sections{first + of_rows, kClusterBins}
                        : Sections{first + of_rows * kClusterBins, 1};
}

std::optional<int> Clustering::ColumnBinIn(Section section, Cluster cluster) const {
  const int of_columns =
      static_cast<int>((is_transposed_ ? section / kClusterBins : section) % kClusterBins);
  return SectionsOf(cluster).Of(of_columns) == section ? std::optional(of_columns) : std::nullopt;
}

bool Clustering::Reaches(Cluster cluster, HalfSet even, int column_bin) const {
  for (HalfSet central = 0; central <= LowBits(parity_->odd_width()); ++central) {
    const Halves columns = {even, central << parity_->first()};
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
  const auto counts = [&](HalfSet even) {
    const std::optional<Level> level = LevelOf(even);
    return level && MayCount(*level, LevelOf(cluster));
  };
  if (counts(leader)) halves.push_back(leader);
  if (twin != leader && counts(twin)) halves.push_back(twin);
  return halves;
}

std::optional<Level> Clustering::LevelOf(HalfSet even_columns) const {
  if (MirrorWeight(even_columns) == 0) return std::nullopt;
  return parity_->LevelOfEven(SizeOf(even_columns) - Queens(0, 0), even_columns);
}

bool Clustering::MayCount(Level of_even_columns, Level of_cluster) const {
  if (!is_transposed_) return of_even_columns <= of_cluster;
  // Where an odd half has a level, that alone may be high enough.
  return of_even_columns >= of_cluster || parity_->odd_width() > 0;
}

Box Clustering::BoxAt(Cluster cluster, Numbers numbers) const {
  const auto [first, bits] = numbers;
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
