#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>

#include "kernels/color/clusters/clustering.h"
#include "kernels/span.h"

namespace nqueens::color {

// A place on the line of the clusters cut: a cluster, the leader of a unit, and the number of a row
// set within it. Most places hold nothing. Its key is stored, so the format never changes: the size
// in one byte, the central rows in four, the leader in two and the number in three, big-endian.
struct Place {
  static constexpr size_t kKeySize = 10;

  Cluster cluster;
  HalfSet leader = 0;
  uint32_t number = 0;

  auto operator<=>(const Place& other) const = default;  // NOLINT(modernize-use-nullptr)

  static Place FromKey(const Key& key) {
    const auto field = [&](size_t first, size_t bytes) {
      uint32_t value = 0;
      for (const char byte : key.substr(first, bytes))
        value = value << 8 | static_cast<uint8_t>(byte);
      return value;
    };
    return {{static_cast<int>(field(0, 1)), field(1, 4)}, field(5, 2), field(7, 3)};
  }

  Key ToKey() const {
    Key key;
    const auto append = [&](uint32_t value, int bytes) {
      while (bytes-- > 0) key.push_back(static_cast<char>(value >> (8 * bytes)));
    };
    append(cluster.size, 1);
    append(cluster.central, 4);
    append(leader, 2);
    append(number, 3);
    return key;
  }
};

// The largest tile that starts at `first` and ends by `end`, as its number of bits.
inline int TileBits(uint32_t first, uint32_t end) {
  return std::min<int>(std::countr_zero(first), static_cast<int>(std::bit_width(end - first)) - 1);
}

}  // namespace nqueens::color
