#include "kernels/completion/line_layout.h"

#include <algorithm>
#include <span>

#include "absl/container/flat_hash_map.h"

namespace nqueens::completion {

LineLayout::LineLayout(const Residue& residue)
    : queens(residue.size - std::popcount(residue.filled_rows)) {
  ColumnSet reached = 0;
  for (const ColumnSet open : residue.open) reached |= open;
  // Rows are the first 64 of these, and columns the rest.
  std::vector<std::pair<int, int>> by_distance;
  const auto add = [&](std::span<const int> places, uint64_t present, int first) {
    const auto [least, most] = std::ranges::minmax(places.first(residue.size));
    for (; present != 0; present &= present - 1) {
      const int index = std::countr_zero(present);
      by_distance.emplace_back(std::abs(2 * places[index] - least - most), first + index);
    }
  };
  add(residue.row_places, AllColumns(residue.size) ^ residue.filled_rows, 0);
  add(residue.column_places, reached, kMaxConstrainedSize);
  std::ranges::sort(by_distance);
  std::array<uint8_t, 2 * kMaxConstrainedSize> line_of = {};
  for (size_t line = 0; line < by_distance.size(); ++line) line_of[by_distance[line].second] = line;

  // A column that no square reaches stays as an empty line.
  sizes.resize(2 * queens);
  absl::flat_hash_map<int, int> numbers;
  const auto number_of = [&](int key) {
    return numbers.try_emplace(key, numbers.size()).first->second;
  };
  const auto bit_in = [&](uint8_t line) { return Bit{line, static_cast<uint8_t>(sizes[line]++)}; };
  for (int row = 0; row < residue.size; ++row) {
    for (ColumnSet rest = residue.open[row]; rest != 0; rest &= rest - 1) {
      const int down = residue.row_places[row];
      const int across = residue.column_places[FirstColumn(rest)];
      cells.push_back(
          {{bit_in(line_of[row]), bit_in(line_of[kMaxConstrainedSize + FirstColumn(rest)])},
           {number_of(2 * (down + across)), number_of(2 * (down - across) + 1)}});
    }
  }
  diagonals = static_cast<int>(numbers.size());
}

}  // namespace nqueens::completion
