#pragma once

#include <functional>
#include <span>

#include "kernels/color/clusters/unit_walk.h"
#include "kernels/kernel.h"
#include "kernels/planner.h"

namespace nqueens::color {

// What the kernels of the clusters cut share: the walk over units and their tiles, the weight of a
// cluster, and the remainder.
class TileKernel : public Kernel {
 public:
  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) final;

 protected:
  // A tile of a unit that is counted in one go.
  struct Step {
    Unit unit;
    Tile tile;
    Place place;  // Of its first row set.
    Weight weight = 0;
  };

  // Whether the kernel can take so much. If not, the tile is halved, down to a single row set.
  virtual bool Takes(const Clustering& clustering, const Step& step) const = 0;

  // Whether it can take several steps of one cluster together. A GPU needs many to be busy.
  virtual bool Joins(const Clustering& /*clustering*/, std::span<const Step> /*steps*/) const {
    return false;
  }

  // Over the steps' row sets and columns, the sum of ColumnWeight times white times black, by the
  // class of the columns. Cancelled if it was stopped.
  virtual absl::StatusOr<ClassSums> Sum(const Clustering& clustering, std::span<const Step> steps,
                                        const StopSignal& stop) = 0;

  // Visits the steps of a span in order, as many at a time as it joins, until a visit fails.
  absl::Status ForEachStep(const Clustering& clustering, const Span& span,
                           const std::function<absl::Status(std::span<const Step>)>& visit) const;
};

}  // namespace nqueens::color
