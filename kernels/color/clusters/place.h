#pragma once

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
      return static_cast<uint32_t>(NumberIn(key.substr(first, bytes)));
    };
    return {{static_cast<int>(field(0, 1)), field(1, 4)}, field(5, 2), field(7, 3)};
  }

  Key ToKey() const {
    return KeyOf(cluster.size, 1) + KeyOf(cluster.central, 4) + KeyOf(leader, 2) + KeyOf(number, 3);
  }
};

}  // namespace nqueens::color
