#include "kernels/color/clusters/unit_walk.h"

#include <algorithm>

namespace nqueens::color {
namespace {

Cluster Successor(const Clustering& clustering, Cluster cluster) {
  const RowSet all = clustering.central_rows();
  if (cluster.central == all) return {cluster.size + 1, 0};
  return {cluster.size, (cluster.central - all) & all};
}

}  // namespace

Cluster FirstCluster(const Clustering& clustering, Cluster from) {
  while (from.size <= clustering.n() / 2 && clustering.OrbitWeight(from) == 0) {
    from = 4 * from.size > clustering.n() && clustering.n() % 2 == 0
               ? Cluster{clustering.n() / 2 + 1, 0}  // Its mirror image has a lower size.
               : Successor(clustering, from);
  }
  return from;
}

Cluster NextCluster(const Clustering& clustering, Cluster cluster) {
  return FirstCluster(clustering, Successor(clustering, cluster));
}

std::optional<UnitPart> FirstPart(const Clustering& clustering, Place begin, Place end) {
  const uint32_t numbers = uint32_t{1} << clustering.outer_rows();
  for (Cluster cluster = FirstCluster(clustering, begin.cluster); Place{cluster} < end;
       cluster = NextCluster(clustering, cluster)) {
    const std::span<const uint16_t> halves =
        SubsetsOfSize(HalfWidth(clustering.n(), 0), clustering.Queens(cluster.size, 0));
    const auto from = std::ranges::lower_bound(halves, cluster == begin.cluster ? begin.leader : 0);
    for (const HalfSet leader : std::span(from, halves.end())) {
      const Place start = std::max(begin, {cluster, leader, 0});
      const Place finish = std::min(end, {cluster, leader, numbers});
      if (start >= end) return std::nullopt;
      if (start >= finish) continue;
      std::vector<HalfSet> even_halves = clustering.UnitAt(cluster, leader);
      if (even_halves.empty()) continue;
      return UnitPart{{cluster, leader, std::move(even_halves)}, start.number, finish.number};
    }
  }
  return std::nullopt;
}

}  // namespace nqueens::color
