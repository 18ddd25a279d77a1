#pragma once

#include <optional>
#include <vector>

#include "kernels/color/clusters/place.h"

namespace nqueens::color {

// One cluster and one even-column half with its twin, against every odd-column half.
struct Unit {
  Cluster cluster;
  HalfSet leader = 0;
  std::vector<HalfSet> even_halves;  // One or two.
};

// The row sets of a unit whose numbers run from `first` up to `end`.
struct UnitPart {
  Unit unit;
  uint32_t first = 0;
  uint32_t end = 0;
};

// The first cluster that counts, from `from` on; at the end of the line, one of size N/2 + 1.
Cluster FirstCluster(const Clustering& clustering, Cluster from);
Cluster NextCluster(const Clustering& clustering, Cluster cluster);

// The first unit that has any of its numbers from `begin` up to `end`.
std::optional<UnitPart> FirstPart(const Clustering& clustering, Place begin, Place end);

// The place after a part.
inline Place EndOf(const UnitPart& part) { return {part.unit.cluster, part.unit.leader, part.end}; }

}  // namespace nqueens::color
