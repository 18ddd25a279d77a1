#include "kernels/color/clusters/cluster_unit.h"

#include <algorithm>

namespace nqueens::color {
namespace {

Cluster Successor(const Clustering& clustering, Cluster cluster) {
  const RowSet all = clustering.central_rows();
  if (cluster.central == all) return {cluster.size + 1, 0};
  return {cluster.size, (cluster.central - all) & all};
}

class ClusterTiling final : public Tiling {
 public:
  explicit ClusterTiling(const Problem& problem) : clustering_(problem) {}

  std::optional<UnitPart> FirstPart(const Span& span) const override {
    const std::optional<ClusterPart> part =
        color::FirstPart(clustering_, Place::FromKey(span.begin), Place::FromKey(span.end));
    return part ? std::optional(part->Shared()) : std::nullopt;
  }

 private:
  Clustering clustering_;
};

}  // namespace

TileSize ClusterUnit::Measure(Numbers numbers) const {
  return twins_.Measure(clustering_->n(), clustering_->BoxAt(cluster_, numbers));
}

// All of a cluster's rows weigh the same: as much as its orbit has clusters.
Tile ClusterUnit::TileAt(Numbers numbers) const {
  const auto orbit = static_cast<uint8_t>(clustering_->OrbitWeight(cluster_));
  const auto of_rows = [orbit](RowSet /*rows*/) { return RowsWeight{.level = orbit}; };
  const auto of_columns = [&](Halves columns) {
    return ColumnsWeight{
        .factor = static_cast<uint8_t>(clustering_->ColumnWeight(cluster_, columns)),
        .bin = static_cast<uint8_t>(clustering_->BinOf(cluster_.size, columns))};
  };
  return twins_.TileOf(clustering_->n(), clustering_->BoxAt(cluster_, numbers),
                       {of_rows, of_columns});
}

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

std::optional<ClusterPart> FirstPart(const Clustering& clustering, Place begin, Place end) {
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
      ClusterUnit unit(clustering, cluster, leader);
      if (unit.even_halves().empty()) continue;
      return ClusterPart{std::move(unit), start.number, finish.number};
    }
  }
  return std::nullopt;
}

std::unique_ptr<Tiling> MakeClusterTiling(const Problem& problem) {
  return std::make_unique<ClusterTiling>(problem);
}

}  // namespace nqueens::color
