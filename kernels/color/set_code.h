// The weight of a set of columns, from what is known of each half alone. Device code uses it too.
#pragma once

#include <cstdint>

namespace nqueens::color {

// In a table of places by set: a set that is not listed.
inline constexpr uint16_t kNoPlace = UINT16_MAX;

struct SetCode {
  // This half's bits in two images of the whole set.
  uint32_t first;
  uint32_t second;
  uint32_t mirror_factor;
};

// Equal within an orbit of row or column sets, and different between orbits.
constexpr uint32_t InvariantOf(SetCode even, SetCode odd) {
  const uint32_t first = even.first | odd.first;
  const uint32_t second = even.second | odd.second;
  return first < second ? first : second;
}

// Of a pair of transposes, the one whose columns have the higher key counts for both.
constexpr uint32_t TransposeWeight(uint32_t columns_key, uint32_t rows_key) {
  return (columns_key > rows_key ? 1 : 0) + (columns_key >= rows_key ? 1 : 0);
}

constexpr int WeightOfCodes(SetCode even, SetCode odd, uint32_t row_invariant) {
  return static_cast<int>(TransposeWeight(InvariantOf(even, odd), row_invariant) *
                          even.mirror_factor);
}

// What the rows of a term give to its weight. The factor depends on how the key of its columns
// compares with this one.
struct alignas(8) RowsWeight {
  uint32_t key = 0;
  uint8_t below = 0;
  uint8_t level = 0;
  uint8_t above = 0;
  uint8_t bin = 0;
};

constexpr uint32_t FactorOf(RowsWeight rows, uint32_t columns_key) {
  if (columns_key == rows.key) return rows.level;
  return columns_key < rows.key ? rows.below : rows.above;
}

}  // namespace nqueens::color
