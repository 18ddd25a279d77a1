#pragma once

#include <cstdint>

#include "kernels/color/line_sets.h"
#include "kernels/span.h"

namespace nqueens::color {

// A place on the color method's line: a row set, then a set of odd white columns within its term.
// Its key is stored, so the format never changes: `rows` in five bytes, `odd_columns` in two, both
// big-endian.
struct Position {
  static constexpr size_t kKeySize = 7;

  uint64_t rows = 0;  // Up to 2^32, the end of the line.
  HalfSet odd_columns = 0;

  static Position FromKey(const Key& key) {
    const uint64_t packed = NumberIn(key);
    return {packed >> kMaxHalfWidth, static_cast<HalfSet>(packed % kHalfSetEnd)};
  }

  Key ToKey() const { return KeyOf(rows << kMaxHalfWidth | odd_columns, kKeySize); }
};

}  // namespace nqueens::color
