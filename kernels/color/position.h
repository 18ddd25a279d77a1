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
    uint64_t packed = 0;
    for (const char byte : key) packed = packed << 8 | static_cast<uint8_t>(byte);
    return {packed >> kMaxHalfWidth, static_cast<HalfSet>(packed % kHalfSetEnd)};
  }

  Key ToKey() const {
    Key key;
    for (size_t byte = kKeySize; byte-- > 0;) {
      key.push_back(static_cast<char>((rows << kMaxHalfWidth | odd_columns) >> (8 * byte)));
    }
    return key;
  }
};

}  // namespace nqueens::color
