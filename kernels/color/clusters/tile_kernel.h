#pragma once

#include <functional>
#include <span>
#include <vector>

#include "kernels/color/clusters/unit_walk.h"
#include "kernels/kernel.h"
#include "kernels/planner.h"

namespace nqueens::color {

// A tile of a unit that is counted in one go.
struct Step {
  Unit unit;
  Tile tile;
  Weight cost = 0;
  uint32_t first = 0;  // The number of its first row set, in the clusters cut.
};

// What the kernels that count tiles share: the walks over the clusters cut and over excerpts, and
// the remainder.
class TileKernel : public Kernel {
 public:
  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) final;

  // Whether the kernel can take so much. If not, the tile is halved, down to a single row set.
  virtual bool Takes(int n, const Step& step) const = 0;

  // Whether it can take several steps together. A GPU needs many to be busy.
  virtual bool Joins(int /*n*/, std::span<const Step> /*steps*/) const { return false; }

  // Over the steps' row sets and columns, the weighted sum of white times black. Cancelled if it
  // was stopped.
  virtual absl::StatusOr<BinSums> Sum(const Weights& weights, std::span<const Step> steps,
                                      const StopSignal& stop) = 0;

 protected:
  // Visits the steps of a span in order, as many of one cluster at a time as it joins, until a
  // visit fails.
  absl::Status ForEachStep(const Clustering& clustering, const Span& span,
                           const std::function<absl::Status(std::span<const Step>)>& visit) const;
};

}  // namespace nqueens::color
