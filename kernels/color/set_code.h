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

constexpr int WeightOfCodes(SetCode even, SetCode odd, uint32_t row_invariant) {
  const uint32_t invariant = InvariantOf(even, odd);
  const int order = (invariant > row_invariant ? 1 : 0) + (invariant >= row_invariant ? 1 : 0);
  return order * static_cast<int>(even.mirror_factor);
}

}  // namespace nqueens::color
