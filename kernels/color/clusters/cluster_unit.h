#pragma once

#include <memory>
#include <optional>

#include "kernels/color/clusters/place.h"
#include "kernels/color/clusters/twins.h"

namespace nqueens::color {

// One cluster and one even-column half with its twin, against every odd-column half. The clustering
// must outlive it.
class ClusterUnit final : public Unit {
 public:
  ClusterUnit(const Clustering& clustering, Cluster cluster, HalfSet leader)
      : clustering_(&clustering),
        cluster_(cluster),
        twins_{leader, clustering.UnitAt(cluster, leader)} {}

  // If there is none, the line has no unit here.
  const std::vector<HalfSet>& even_halves() const { return twins_.even_halves; }
  Place PlaceAt(uint32_t number) const { return {cluster_, twins_.leader, number}; }

  Numbers numbers() const override { return {0, clustering_->outer_rows()}; }
  Sections sections() const override { return clustering_->SectionsOf(cluster_); }
  Key KeyAt(uint32_t number) const override { return PlaceAt(number).ToKey(); }
  TileSize Measure(Numbers numbers) const override;
  Tile TileAt(Numbers numbers) const override;

 private:
  const Clustering* clustering_;
  Cluster cluster_;
  Twins twins_;
};

struct ClusterPart {
  ClusterUnit unit;
  uint32_t first = 0;
  uint32_t end = 0;

  Place after() const { return unit.PlaceAt(end); }
  UnitPart Shared() const { return {std::make_shared<ClusterUnit>(unit), first, end}; }
};

// The first cluster that counts, from `from` on; at the end of the line, one of size N/2 + 1.
Cluster FirstCluster(const Clustering& clustering, Cluster from);
Cluster NextCluster(const Clustering& clustering, Cluster cluster);

// The first unit that has any of its numbers from `begin` up to `end`.
std::optional<ClusterPart> FirstPart(const Clustering& clustering, Place begin, Place end);

std::unique_ptr<Tiling> MakeClusterTiling(const Problem& problem);

}  // namespace nqueens::color
