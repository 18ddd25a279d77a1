#include "kernels/color/clusters/tile_kernel.h"

#include "kernels/status_macros.h"

namespace nqueens::color {

absl::Status TileKernel::ForEachStep(const Clustering& clustering, const Span& span,
                                     const std::function<absl::Status(const Step&)>& visit) const {
  const Place end = Place::FromKey(span.end);
  for (std::optional<UnitPart> part = FirstPart(clustering, Place::FromKey(span.begin), end); part;
       part = FirstPart(clustering, EndOf(*part), end)) {
    const Unit& unit = part->unit;
    for (uint32_t first = part->first; first < part->end;) {
      Step step = {clustering, unit, {}, {unit.cluster, unit.leader, first}};
      int bits = TileBits(first, part->end);
      for (;; --bits) {
        step.tile = clustering.TileAt(unit.cluster, first, bits);
        if (step.tile.size() <= 1 || Takes(step)) break;
      }
      if (step.tile.size() > 0) RETURN_IF_ERROR(visit(step));
      first += uint32_t{1} << bits;
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Outcome> TileKernel::Run(const Problem& problem, const Spans& work,
                                        const StopSignal& stop) {
  if (problem.cut != Cut::kClusters) {
    return absl::InvalidArgumentError("this kernel counts only the clusters cut");
  }
  const Clustering clustering(problem.n, problem.outer_lines);
  Count count;
  bool has_stepped = false;
  Place reached;
  const auto take = [&](const Step& step) -> absl::Status {
    reached = step.place;
    if (has_stepped ? stop.raised() : stop.stopped()) return absl::CancelledError();
    ASSIGN_OR_RETURN(const Count sum, Sum(step, stop));
    count += sum * clustering.OrbitWeight(step.unit.cluster);
    has_stepped = true;
    return absl::OkStatus();
  };
  for (auto span = work.begin(); span != work.end(); ++span) {
    const absl::Status status = ForEachStep(clustering, *span, take);
    if (status.ok()) continue;
    if (!absl::IsCancelled(status)) return status;
    if (!has_stepped) return Outcome{count, work};
    Spans remainder(span, work.end());
    remainder.front().begin = reached.ToKey();
    return Outcome{count, remainder};
  }
  return Outcome{count, {}};
}

}  // namespace nqueens::color
