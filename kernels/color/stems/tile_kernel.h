#pragma once

#include <functional>
#include <memory>
#include <span>

#include "kernels/color/tiles/unit.h"
#include "kernels/kernel.h"

namespace nqueens::color {

// A tile that is counted in one go. Making it takes far longer than measuring it.
struct Step {
  TileSize size;
  std::function<Tile()> make;
  // In a cut that has units.
  Sections sections = {};
  Key begin = {};
};

// The problem's cut has units.
std::shared_ptr<const Tiling> TilingOf(const Problem& problem);

// What the kernels that count tiles share: the walks over units and over excerpts, and the
// remainder.
class TileKernel : public Kernel {
 public:
  absl::StatusOr<Outcome> Run(const Problem& problem, const Spans& work,
                              const StopSignal& stop) final;

  // Whether the kernel can take so much. If not, the tile is halved, down to a single number.
  virtual bool Takes(const TileSize& size) const = 0;

  // Whether it can take several steps together. A GPU needs many to be busy.
  virtual bool Joins(std::span<const Step> /*steps*/) const { return false; }

  // Cancelled if it was stopped.
  virtual absl::StatusOr<BinSums> Sum(std::span<const Step> steps, const StopSignal& stop) = 0;

 protected:
  // Visits the steps of a span in order, until a visit fails. It takes as many at a time as it
  // joins, if they have the same sections.
  absl::Status ForEachStep(const Tiling& tiling, const Span& span,
                           const std::function<absl::Status(std::span<const Step>)>& visit) const;

 private:
  // The longest that it takes, of those that begin like `numbers`.
  std::pair<Numbers, TileSize> FirstTile(const Unit& unit, Numbers numbers) const;
};

}  // namespace nqueens::color
