// Clusters, units and their symmetry weights; docs/reference/ledger.md has the formulas.
//
// Row sets can share work only if they all count, and against the same columns. Choosing the least
// of each orbit, set by set, would leave holes everywhere. So the weights here look only at a set's
// central lines, and a whole cluster of sets has the same.
//
// Stored subproblems name units, so these definitions never change.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "kernels/color/clusters/board_parity.h"
#include "kernels/color/clusters/box.h"
#include "kernels/color/tiles/unit.h"
#include "kernels/problem.h"
#include "kernels/subtotals.h"

namespace nqueens::color {

// Sets of lines fall into this many bins, by their central lines.
inline constexpr int kClusterBins = 31;

constexpr int SizeOfSection(Section section) {
  return static_cast<int>(section / kClusterBins / kClusterBins);
}

// InvalidArgument, with the choices, if a board cannot be divided with so many outer lines.
absl::Status CheckOuterLines(int n, int outer_lines);

// On an even board, reverses all columns but the first. That keeps every column's parity, and the
// table of the color that lacks the first column. On an odd board it changes nothing.
Halves TwinOf(int n, Halves columns);

// How one board is divided into clusters and units.
class Clustering {
 public:
  // Of each parity's rows, the `outer_lines` outermost vary within a cluster. On an odd board no
  // weight depends on the odd rows, and two more of them vary.
  explicit Clustering(const Problem& problem);

  int n() const { return n_; }
  RowSet central_rows() const { return central_rows_; }
  int outer_rows() const { return n_ - SizeOf(central_rows_); }
  // The white queens in the rows, or in the columns, of one parity.
  int Queens(int size, int parity) const { return size + (parity == 0 ? n_ % 2 : 0); }

  // How many clusters this one stands for; 0 if it is empty, or another stands for it.
  int OrbitWeight(Cluster cluster) const;

  // The weight of white columns within a cluster, from 0 to 4.
  int ColumnWeight(Cluster cluster, Halves columns) const;

  // A section has the terms of one size whose higher-ranked lines, be they rows or columns, are of
  // one bin, and whose lower-ranked ones are of one. Transposition keeps that.
  int BinOf(int size, Halves lines) const;
  Sections SectionsOf(Cluster cluster) const;
  // The bin of a section's columns; none if the cluster has no part in it.
  std::optional<int> ColumnBinIn(Section section, Cluster cluster) const;
  // Whether columns of this bin, and with this even half, may have weight in the cluster.
  bool Reaches(Cluster cluster, HalfSet even, int column_bin) const;

  // Of a unit's even halves, the color whose table they share.
  static Color SharedColor(HalfSet even) { return (even & 1) == 0 ? Color::kWhite : Color::kBlack; }

  // The even halves that the unit at `leader` counts: itself and its twin, as far as they have any
  // weight. None if the twin is the lesser of the two, and so leads.
  std::vector<HalfSet> UnitAt(Cluster cluster, HalfSet leader) const;

  // Whether an even half has weight in a cluster of its size depends only on these two levels.
  // A half that its mirror image stands for has none, anywhere.
  std::optional<Level> LevelOf(HalfSet even_columns) const;
  Level LevelOf(Cluster cluster) const { return RankOf(cluster).first; }
  bool MayCount(Level of_even_columns, Level of_cluster) const;

  // A unit's row sets are numbered by their outer rows, a bit for each.
  Box BoxAt(Cluster cluster, Numbers numbers) const;
  Box WholeBox(Cluster cluster) const { return BoxAt(cluster, {0, outer_rows()}); }

 private:
  // The levels of a set's two halves, the higher first. It decides which of two transposes counts.
  using Rank = std::pair<Level, Level>;

  Rank RankOf(int size, Halves lines) const;
  Rank RankOf(Cluster cluster) const { return RankOf(cluster.size, HalvesOf(cluster.central)); }
  int MirrorWeight(HalfSet even) const;

  int n_;
  bool is_transposed_;
  std::shared_ptr<const BoardParity> parity_;
  RowSet central_rows_ = 0;
  // The row of each bit of a number, from the lowest; by whether white has more than half of the
  // queens.
  std::array<std::vector<int>, 2> row_of_bit_;
};

}  // namespace nqueens::color
