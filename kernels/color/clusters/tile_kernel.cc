#include "kernels/color/clusters/tile_kernel.h"

#include "kernels/base/checked.h"
#include "kernels/base/status_macros.h"
#include "kernels/color/clusters/excerpt_walk.h"
#include "kernels/color/clusters/unit_cost.h"

namespace nqueens::color {

absl::Status TileKernel::ForEachStep(
    const Clustering& clustering, const Span& span,
    const std::function<absl::Status(std::span<const Step>)>& visit) const {
  std::vector<Step> steps;
  const Place end = Place::FromKey(span.end);
  for (std::optional<UnitPart> part = FirstPart(clustering, Place::FromKey(span.begin), end); part;
       part = FirstPart(clustering, EndOf(*part), end)) {
    const Unit& unit = part->unit;
    for (uint32_t first = part->first; first < part->end;) {
      Step step = {.unit = unit, .first = first};
      int bits = TileBits(first, part->end);
      for (;; --bits) {
        step.tile = clustering.TileAt(unit.cluster, first, bits);
        step.cost = ExpectedCost(clustering.n(), unit, step.tile);
        if (step.tile.size() <= 1 || Takes(clustering.n(), step)) break;
      }
      first += uint32_t{1} << bits;
      if (step.tile.size() == 0) continue;
      steps.push_back(std::move(step));
      if (steps.size() > 1 &&
          (steps[0].unit.cluster != unit.cluster || !Joins(clustering.n(), steps))) {
        RETURN_IF_ERROR(visit(std::span(steps).first(steps.size() - 1)));
        steps.erase(steps.begin(), steps.end() - 1);
      }
    }
  }
  return steps.empty() ? absl::OkStatus() : visit(steps);
}

absl::StatusOr<Outcome> TileKernel::Run(const Problem& problem, const Spans& work,
                                        const StopSignal& stop) {
  if (!HasUnits(problem.cut) && !IsExcerpt(problem)) {
    return absl::InvalidArgumentError("this kernel counts only the clusters cut, and excerpts");
  }
  Outcome outcome;
  Subtotals subtotals;
  Key reached;
  int steps_begun = 0;
  // A run may end only between steps, and only a stop ends it before the first.
  const auto reach = [&](Key key) {
    reached = std::move(key);
    const bool must_return = stop.MustReturn(steps_begun++ > 0);
    return must_return ? absl::CancelledError() : absl::OkStatus();
  };
  const auto walk_excerpt = [&](const Span& span) {
    return ForEachBlock(problem, span, *this, [&](const RowBlock& block) -> absl::Status {
      RETURN_IF_ERROR(reach(block.begin().ToKey()));
      ASSIGN_OR_RETURN(const BinSums sums, block.SumBy(*this, stop));
      subtotals[0] += sums.by_bin[0];
      outcome.count += sums.total;
      return absl::OkStatus();
    });
  };
  const auto walk_units = [&](const Span& span) {
    const Clustering clustering(problem);
    return ForEachStep(clustering, span, [&](std::span<const Step> steps) -> absl::Status {
      const Cluster cluster = steps[0].unit.cluster;
      RETURN_IF_ERROR(reach(Place{cluster, steps[0].unit.leader, steps[0].first}.ToKey()));
      ASSIGN_OR_RETURN(const BinSums sums, Sum(ClusterWeights(clustering, cluster), steps, stop));
      const int orbit = clustering.OrbitWeight(cluster);
      for (int i = 0; i < kBins; ++i) {
        if (sums.by_bin[i] == Count()) continue;
        subtotals[clustering.SectionOf(cluster, i)] += sums.by_bin[i] * orbit;
      }
      NQUEENS_ASSERT(orbit > 0);
      outcome.count += sums.total * orbit;
      return absl::OkStatus();
    });
  };
  for (auto span = work.begin(); span != work.end() && outcome.remainder.empty(); ++span) {
    const absl::Status status = IsExcerpt(problem) ? walk_excerpt(*span) : walk_units(*span);
    if (status.ok()) continue;
    if (!absl::IsCancelled(status)) return status;
    if (steps_begun == 1) return Outcome{Count(), work};
    outcome.remainder.assign(span, work.end());
    outcome.remainder.front().begin = reached;
  }
  if (SumOf(subtotals) != outcome.count) return DeviceFault("a sum changed in memory");
  if (!IsExcerpt(problem)) outcome.subtotals = std::move(subtotals);
  return outcome;
}

}  // namespace nqueens::color
