// A tile is what a kernel counts in one go: the weighted products of two colors' tables. Every cut
// describes its work in this way, and no kernel knows which cut it counts.
//
// In a table one class of the color is *closed*: it stands on a fixed set of even columns. The
// other class is *open*, and stands on any odd columns. So an entry has a half of closed rows, a
// half of open rows, and a set of odd columns. The open rows of one color decide the closed rows of
// the other.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/color/line_sets.h"
#include "kernels/color/spot_check.h"
#include "kernels/color/tiles/table_cost.h"
#include "kernels/count.h"

namespace nqueens::color {

// The products of a tile fall into this many bins, from which a cut makes its sections.
inline constexpr int kBins = 32;

// A product weighs this factor times that of its rows, and goes to the higher of their bins.
struct ColumnsWeight {
  uint32_t key = 0;
  uint8_t factor = 0;
  uint8_t bin = 0;

  auto operator<=>(const ColumnsWeight& other) const = default;  // NOLINT(modernize-use-nullptr)
};

// The total is kept apart from the bins, so that a sum which changes in memory shows.
struct BinSums {
  std::array<Count, kBins> by_bin = {};
  Count total;

  void Add(int bin, Count count) {
    by_bin[bin] += count;
    total += count;
  }
};

// Open rows of one color, with closed rows that they leave to the other.
struct Link {
  HalfSet open;
  HalfSet closed;
  HalfSet name;  // The half by which the cut knows it.

  bool operator==(const Link& other) const = default;
};

// Each once, in rising order.
std::vector<HalfSet> ClosedHalvesOf(std::span<const Link> links);

// Neighbors among a table's columns that have one weight, and it is not 0.
struct Stretch {
  size_t begin;
  size_t end;
  ColumnsWeight weight;
};

// One color.
struct Side {
  struct Table {
    HalfSet closed_columns = 0;
    TableCost cost = {};
    // The odd columns that have any weight. Entries at the same place of two tables meet, so a set
    // may come twice.
    std::vector<uint16_t> columns = {};
    std::vector<Stretch> stretches = {};  // Where it meets the shared table; none in that one.
  };

  int closed_parity = 0;    // Of its closed rows.
  bool is_crowded = false;  // It has so few leaves that they had best be listed.
  std::vector<Link> links;  // By rising open rows.
  // Its open halves and maybe more, in rising order. Tiles that have one pool can share a plan.
  std::vector<HalfSet> pool;
  std::vector<Table> tables;

  Color color() const { return kColors[closed_parity]; }
};

struct Tile {
  int n = 0;  // Of the board that its tables are of.
  // The first has one table, which is *shared*: it meets each of the one or two of the second.
  std::array<Side, 2> sides;
  // Each link of the first side with each of the second makes one set of rows.
  std::function<RowsWeight(Link first, Link second)> weigh;

  size_t columns() const { return sides[0].tables[0].columns.size(); }
};

inline Spot SpotOf(int n, int closed_parity, HalfSet closed_rows, HalfSet open_rows,
                   Halves columns) {
  const Halves rows =
      closed_parity == 0 ? Halves{closed_rows, open_rows} : Halves{open_rows, closed_rows};
  return {n, kColors[closed_parity], rows, columns};
}

// Odd columns of the shared table, with those that they meet in each other table.
struct Meeting {
  HalfSet shared;
  std::array<HalfSet, 2> others = {};
  std::array<ColumnsWeight, 2> weights = {};
};

// Gives a tile's tables their columns, in an order that makes few stretches.
void PairColumns(std::vector<Meeting> meetings, Tile& tile);

}  // namespace nqueens::color
