#pragma once

#include <algorithm>
#include <compare>
#include <cstdlib>
#include <utility>
#include <vector>

#include "kernels/color/line_sets.h"

namespace nqueens::color::stems {

inline HalfSet SetOf(const std::vector<int>& rows) {
  HalfSet set = 0;
  for (const int row : rows) set |= HalfSet{1} << row;
  return set;
}

// The rows of one parity.
struct RowLines {
  int n = 0;
  int parity = 0;

  auto operator<=>(const RowLines& other) const = default;  // NOLINT(modernize-use-nullptr)

  HalfSet all() const { return LowBits(HalfWidth(n, parity)); }

  // A queen near the center attacks the most squares, so placing it first keeps frontiers small.
  std::vector<int> CenterOut(HalfSet rows) const {
    std::vector<int> order;
    for (; rows != 0; rows &= rows - 1) order.push_back(std::countr_zero(rows));
    std::ranges::sort(order, {}, [&](int row) {
      return std::pair(std::abs(2 * (2 * row + parity) - (n - 1)), row);
    });
    return order;
  }
};

}  // namespace nqueens::color::stems
