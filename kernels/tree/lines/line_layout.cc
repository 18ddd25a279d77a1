#include "kernels/tree/lines/line_layout.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"

namespace nqueens::tree {

std::vector<Cell> CellsOf(const Residue& residue) {
  absl::flat_hash_map<int, uint16_t> diagonals;
  const auto group_of = [&](int key) {
    return diagonals.try_emplace(key, kMostLines + diagonals.size()).first->second;
  };
  std::vector<Cell> cells;
  for (int row = 0; row < residue.size; ++row) {
    for (ColumnSet rest = residue.open[row]; rest != 0; rest &= rest - 1) {
      const int down = residue.row_places[row];
      const int across = residue.column_places[FirstColumn(rest)];
      cells.push_back({static_cast<uint16_t>(row),
                       static_cast<uint16_t>(kMaxConstrainedSize + FirstColumn(rest)),
                       group_of(2 * (down + across)), group_of(2 * (down - across) + 1)});
    }
  }
  return cells;
}

std::vector<Cell> CellsBeside(const Cell& queen, std::span<const Cell> cells) {
  constexpr uint64_t kLowBits = 0x0001'0001'0001'0001;
  std::vector<Cell> open(cells.size());
  size_t kept = 0;
  for (const Cell& cell : cells) {
    // Groups have 15 bits, so a quarter borrows only if it is zero: a group that both are in.
    const uint64_t differences = std::bit_cast<uint64_t>(cell) ^ std::bit_cast<uint64_t>(queen);
    open[kept] = cell;
    kept += ((differences - kLowBits) & kLowBits << 15) == 0 ? 1 : 0;
  }
  open.resize(kept);
  return open;
}

LineLayout::LineLayout(std::span<const Cell> cells) {
  for (const Cell& cell : cells) groups = std::max<size_t>(groups, std::max(cell[2], cell[3]) + 1);
  std::vector<uint8_t> sizes(groups);
  for (const Cell& cell : cells) {
    for (const uint16_t group : cell) ++sizes[group];
  }
  std::array<int, kMostLines> crowds = {};
  for (const auto [row, column, rising, falling] : cells) {
    for (const uint16_t line : {row, column}) crowds[line] += sizes[rising] + sizes[falling];
  }
  std::array<int, kMostLines> order = {};
  constexpr int kLines = kMostLines;
  for (int line = 0; line < kLines; ++line) {
    if (sizes[line] > 0) order[lines++] = 16 * crowds[line] / sizes[line] * kLines + line;
  }
  std::sort(order.begin(), order.begin() + lines, std::greater());
  for (size_t lane = 0; lane < lines; ++lane) {
    const size_t line = order[lane] % kLines;
    lane_of[line] = static_cast<uint8_t>(lane);
    is_long[lane] = sizes[line] > kMostCells;
    if (sizes[line] < fewest_cells) tightest = line;
    fewest_cells = sizes[tightest];
  }
  if (is_long.none()) return;
  std::array<int, kMostLines> held = {};
  for (const Cell& cell : cells) {
    for (const uint16_t line : {cell[0], cell[1]}) held[line] += Holds(line, cell) ? 1 : 0;
  }
  fits = std::ranges::max(held) <= kMostCells;
}

}  // namespace nqueens::tree
