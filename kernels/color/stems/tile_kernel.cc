#include "kernels/color/stems/tile_kernel.h"

#include "kernels/base/status_macros.h"
#include "kernels/color/clusters/cluster_unit.h"
#include "kernels/color/frames/frame_unit.h"
#include "kernels/color/stems/excerpt_walk.h"

namespace nqueens::color {

std::shared_ptr<const Tiling> TilingOf(const Problem& problem) {
  if (FirstCountOf(problem.cut) == Cut::kClusters) return MakeClusterTiling(problem);
  return frames::FrameTiling::Of(problem);
}

std::pair<Numbers, TileSize> TileKernel::FirstTile(const Unit& unit, Numbers numbers) const {
  for (;; numbers = numbers.lower()) {
    const TileSize size = unit.Measure(numbers);
    if (numbers.bits == 0 || size.row_sets() <= 1 || Takes(size)) return {numbers, size};
  }
}

absl::Status TileKernel::ForEachStep(
    const Tiling& tiling, const Span& span,
    const std::function<absl::Status(std::span<const Step>)>& visit) const {
  std::vector<Step> steps;
  for (std::optional<UnitPart> part = tiling.FirstPart(span); part;
       part = tiling.FirstPart({part->unit->KeyAt(part->end), span.end})) {
    const std::shared_ptr<const Unit> unit = part->unit;
    for (uint32_t first = part->first; first < part->end;) {
      const auto [numbers, size] = FirstTile(*unit, Numbers::Within(first, part->end));
      first = numbers.end();
      if (size.row_sets() == 0) continue;
      steps.push_back({size, [unit, numbers = numbers] { return unit->TileAt(numbers); },
                       unit->sections(), unit->KeyAt(numbers.first)});
      if (steps.size() > 1 && (steps[0].sections != steps.back().sections || !Joins(steps))) {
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
    return absl::InvalidArgumentError("this kernel counts only clusters, frames and excerpts");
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
  const std::shared_ptr<const Tiling> tiling = IsExcerpt(problem) ? nullptr : TilingOf(problem);
  const auto walk_units = [&](const Span& span) {
    return ForEachStep(*tiling, span, [&](std::span<const Step> steps) -> absl::Status {
      RETURN_IF_ERROR(reach(steps[0].begin));
      ASSIGN_OR_RETURN(const BinSums sums, Sum(steps, stop));
      for (int bin = 0; bin < kBins; ++bin) {
        if (sums.by_bin[bin] != Count()) subtotals[steps[0].sections.Of(bin)] += sums.by_bin[bin];
      }
      outcome.count += sums.total;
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
