#pragma once

#include <array>

#include <vector>

#include "kernels/color/families/join/panel.h"
#include "kernels/color/families/join/placement_cache.h"

namespace nqueens::color {

// The queens that a join has fixed so far: the last, most central rows of each class. Arrays are
// indexed by the class's column parity.
struct Fixed {
  std::array<int, 2> free_rows = {};
  std::array<HalfSet, 2> columns = {};
  std::array<Shadow, 2> shadows = {};
  uint64_t diagonals = 0;
};

// The two classes of one color within a strip, and the table that their join fills.
class ClassPair {
 public:
  ClassPair(const Strip& strip, Color color, PlacementCache& cache, const StopSignal& stop,
            Table& table)
      : n_(strip.term.n()),
        classes_{strip.term.ClassOf(color, 0), strip.term.ClassOf(color, 1)},
        sets_{strip.even_sets, strip.odd_sets},
        cache_(cache),
        stop_(stop),
        table_(table) {}

  const QueenClass& ClassOf(int parity) const { return classes_[parity]; }
  Fixed NoneFixed() const { return {.free_rows = {classes_[0].size, classes_[1].size}}; }

  HalfSet OpenColumns(const Fixed& fixed, int parity, int row) const {
    return fixed.shadows[parity].Open(row, classes_[parity].width) & ~fixed.columns[parity] &
           ~classes_[parity].blocked[row];
  }

  // Calls `visit(fixed and one more queen, its column)` for each safe square of the class's last
  // free row, until stopped.
  template <typename Visit>
  void FixNextQueen(const Fixed& fixed, int parity, Visit visit) const {
    const QueenClass& queens = classes_[parity];
    const int row = queens.rows[fixed.free_rows[parity] - 1];
    for (HalfSet open = ColumnsLeft(fixed, parity) & ~queens.blocked[fixed.free_rows[parity] - 1];
         open != 0; open &= open - 1) {
      const int column = std::countr_zero(open);
      const int board_column = queens.BoardColumn(column);
      const uint64_t diagonals = uint64_t{1} << (row + board_column) / 2 |
                                 uint64_t{1} << (32 + (row - board_column + 31) / 2);
      if ((fixed.diagonals & diagonals) != 0) continue;
      if (stop_.MustStop()) return;
      Fixed more = fixed;
      --more.free_rows[parity];
      more.columns[parity] |= HalfSet{1} << column;
      more.diagonals |= diagonals;
      for (const int side : {0, 1}) more.shadows[side].Cast(classes_[side], row, board_column);
      visit(more, column);
    }
  }

  // Lists the ways to complete a class that has at most kPlacementRows free rows. Targets are
  // places in the strip's sets. The result may be `scratch`, or `list`.
  const RunList& List(const Fixed& fixed, int parity, RunList& scratch, RunList& list) const;

  // Roughly how many placements List would give, if it may be called.
  double ExpectedSize(const Fixed& fixed, int parity) const;

  // For each set of the class's columns: its place among the strip's sets, or kNoPlace.
  void ListPlaces(int parity, std::vector<uint16_t>& places) const;

  Block MakeBlock(const Fixed& fixed, int lane_parity, const RunList& lanes,
                  const RunList& stream) const {
    return {n_,    SideOf(fixed, lane_parity), lanes, SideOf(fixed, 1 - lane_parity), stream, stop_,
            table_};
  }

 private:
  PanelSide SideOf(const Fixed& fixed, int parity) const {
    return {classes_[parity], fixed.free_rows[parity], fixed.shadows[parity],
            fixed.columns[parity]};
  }
  // The other columns of the strip's sets that have the fixed ones.
  HalfSet ColumnsLeft(const Fixed& fixed, int parity) const;

  void ListCached(const Fixed& fixed, int parity, RunList& list) const;
  void ListExtended(const Fixed& fixed, int parity, RunList& list) const;

  int n_;
  std::array<QueenClass, 2> classes_;
  std::array<std::span<const HalfSet>, 2> sets_;
  PlacementCache& cache_;
  const StopSignal& stop_;
  Table& table_;
};

}  // namespace nqueens::color
