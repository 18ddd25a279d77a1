// The baseline for constrained boards: a plain counter that always branches on the tightest row or
// column. It reads a grid of . and x, and shares nothing with the product.
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string>

namespace {

using Rows = std::array<uint64_t, 64>;

uint64_t Count(const Rows& open, uint64_t rows, uint64_t columns) {
  if (rows == 0) return 1;
  std::array<uint8_t, 64> in_column = {};
  int fewest = 65;
  int line = 0;
  bool is_column = false;
  for (uint64_t rest = rows; rest != 0; rest &= rest - 1) {
    const int row = std::countr_zero(rest);
    if (open[row] == 0) return 0;
    if (std::popcount(open[row]) < fewest) fewest = std::popcount(open[line = row]);
    for (uint64_t bits = open[row]; bits != 0; bits &= bits - 1)
      ++in_column[std::countr_zero(bits)];
  }
  for (uint64_t rest = columns; rest != 0; rest &= rest - 1) {
    if (in_column[std::countr_zero(rest)] >= fewest) continue;
    fewest = in_column[line = std::countr_zero(rest)];
    is_column = true;
  }
  uint64_t count = 0;
  for (uint64_t rest = is_column ? rows : open[line]; rest != 0; rest &= rest - 1) {
    const int row = is_column ? std::countr_zero(rest) : line;
    const uint64_t queen = uint64_t{1} << (is_column ? line : std::countr_zero(rest));
    if ((open[row] & queen) == 0) continue;
    const uint64_t others = rows ^ uint64_t { 1 } << row;
    Rows next;
    for (uint64_t left = others; left != 0; left &= left - 1) {
      const int other = std::countr_zero(left);
      next[other] =
          open[other] & ~(queen | queen << std::abs(other - row) | queen >> std::abs(other - row));
    }
    count += Count(next, others, columns ^ queen);
  }
  return count;
}

}  // namespace

int main() {
  Rows open = {};
  uint64_t all = 0;
  for (std::string line; all != UINT64_MAX && std::cin >> line; all = 2 * all + 1) {
    for (size_t column = 0; column < line.size(); ++column)
      open[std::popcount(all)] |= uint64_t{line[column] == '.'} << column;
  }
  std::cout << Count(open, all, all) << '\n';
}
