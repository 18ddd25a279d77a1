#pragma once

#include <functional>

#include "kernels/color/clusters/unit_walk.h"
#include "kernels/kernel.h"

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
    const Clustering& clustering;
    const Unit& unit;
    Tile tile;
    Place place;  // Of its first row set.
  };

  // Whether the kernel can take so much. If not, the tile is halved, down to a single row set.
  virtual bool Takes(const Step& step) const = 0;

  // Over the step's row sets and columns, the sum of ColumnWeight times white times black.
  // Cancelled if it was stopped.
  virtual absl::StatusOr<Count> Sum(const Step& step, const StopSignal& stop) = 0;

  // Visits the steps of a span in order, until a visit fails.
  absl::Status ForEachStep(const Clustering& clustering, const Span& span,
                           const std::function<absl::Status(const Step&)>& visit) const;
};

}  // namespace nqueens::color
