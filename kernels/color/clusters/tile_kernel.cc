#include "kernels/color/clusters/tile_kernel.h"

#include "kernels/color/clusters/unit_cost.h"
#include "kernels/status_macros.h"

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
      Step step = {unit, {}, {unit.cluster, unit.leader, first}};
      int bits = TileBits(first, part->end);
      for (;; --bits) {
        step.tile = clustering.TileAt(unit.cluster, first, bits);
        step.weight = ExpectedCost(clustering.n(), unit, step.tile);
        if (step.tile.size() <= 1 || Takes(clustering, step)) break;
      }
      first += uint32_t{1} << bits;
      if (step.tile.size() == 0) continue;
      steps.push_back(std::move(step));
      if (steps.size() > 1 &&
          (steps[0].unit.cluster != unit.cluster || !Joins(clustering, steps))) {
        RETURN_IF_ERROR(visit(std::span(steps).first(steps.size() - 1)));
        steps.erase(steps.begin(), steps.end() - 1);
      }
    }
  }
  return steps.empty() ? absl::OkStatus() : visit(steps);
}

absl::StatusOr<Outcome> TileKernel::Run(const Problem& problem, const Spans& work,
                                        const StopSignal& stop) {
  if (!HasUnits(problem.cut)) {
    return absl::InvalidArgumentError("this kernel counts only the clusters cut");
  }
  const Clustering clustering(problem);
  Subtotals subtotals;
  bool has_stepped = false;
  Place reached;
  const auto take = [&](std::span<const Step> steps) -> absl::Status {
    reached = steps.front().place;
    if (has_stepped ? stop.raised() : stop.stopped()) return absl::CancelledError();
    ASSIGN_OR_RETURN(const ClassSums sums, Sum(clustering, steps, stop));
    const Cluster cluster = steps.front().unit.cluster;
    for (int i = 0; i < kLineClasses; ++i) {
      if (sums[i] == Count()) continue;
      subtotals[clustering.SectionOf(cluster, i)] += sums[i] * clustering.OrbitWeight(cluster);
    }
    has_stepped = true;
    return absl::OkStatus();
  };
  for (auto span = work.begin(); span != work.end(); ++span) {
    const absl::Status status = ForEachStep(clustering, *span, take);
    if (status.ok()) continue;
    if (!absl::IsCancelled(status)) return status;
    if (!has_stepped) return Outcome{Count(), work};
    Spans remainder(span, work.end());
    remainder.front().begin = reached.ToKey();
    return Outcome{SumOf(subtotals), remainder, {}, subtotals};
  }
  return Outcome{SumOf(subtotals), {}, {}, subtotals};
}

}  // namespace nqueens::color
