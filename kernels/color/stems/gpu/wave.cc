#include "kernels/color/stems/gpu/wave.h"

#include <algorithm>

#include "kernels/color/stems/tuning.h"

namespace nqueens::color::stems::gpu {
namespace {

size_t DepthOf(const Job& job) { return job.layout->closed.size() + job.layout->open.size(); }

void SetGroups(HalfSet columns, int queens, Layer& layer) {
  layer.columns = layer.allowed = columns;
  layer.groups = SubsetsOfSize(SizeOf(columns), queens).size();
  for (int size = 0; size < queens; ++size) {
    layer.first_set += SubsetsOfSize(kMaxHalfWidth, size).size();
  }
  layer.groups_per_chunk =
      std::clamp(layer.groups / kLeastChunksOfFrontier, 1U, kMostGroupsOfChunk);
  layer.chunks_per_node = (layer.groups + layer.groups_per_chunk - 1) / layer.groups_per_chunk;
}

// Its tasks are nodes, since each has rows of its own. They name their parents by the number of
// the task within the table.
Layer ClosedLayer(const Job& job, size_t depth, const Layer& before) {
  Layer layer = {.first_node = job.layout->closed[depth].first + job.first_task,
                 .nodes = job.tasks,
                 .first_reach = kAllReach,
                 .first_parent_extent = before.first_extent - job.first_task * before.groups,
                 .parent_groups = before.groups};
  SetGroups(job.closed_columns, static_cast<int>(depth) + 1, layer);
  if (depth < job.allowed.size()) layer.allowed = job.allowed[depth];
  return layer;
}

Layer OpenLayer(int n, const Job& job, size_t depth, const Layer& before) {
  const ColorLayout& layout = *job.layout;
  const Squares squares(n, layout.open_parity, 1);
  const bool has_rows = layout.open_halves.front() != 0;
  Layer layer = {.first_node = layout.open[depth].first,
                 .nodes = layout.open[depth].size,
                 .first_reach = has_rows ? job.first_reach : kAllReach,
                 .first_parent_extent = before.first_extent,
                 .parent_nodes = depth == 0 ? 1 : before.nodes,
                 .parent_groups = before.groups,
                 .first_entry = job.first_entry + job.first_task * layout.halves(),
                 .task_stride = layout.halves(),
                 .set_stride = layout.tasks() * layout.halves(),
                 .rising = static_cast<uint32_t>(squares.Rising(0, 0)),
                 .falling = static_cast<uint32_t>(squares.Falling(0, 0))};
  SetGroups(has_rows ? LowBits(n / 2) : 1, static_cast<int>(depth) + 1, layer);
  return layer;
}

}  // namespace

std::vector<uint16_t> AllSets() {
  std::vector<uint16_t> sets;
  for (int size = 0; size <= kMaxHalfWidth; ++size) {
    std::ranges::copy(SubsetsOfSize(kMaxHalfWidth, size), std::back_inserter(sets));
  }
  return sets;
}

Wave::Wave(int n, std::span<const Job> jobs) {
  const size_t levels = DepthOf(*std::ranges::max_element(jobs, {}, DepthOf));
  std::vector<Layer> latest(jobs.size(), {.first_extent = kExtentOfEmptyBoard});
  const auto add = [&](const char* program, size_t level, const auto& takes) {
    Launch launch = {program, static_cast<uint32_t>(level), static_cast<uint32_t>(layers.size())};
    for (size_t i = 0; i < jobs.size(); ++i) {
      const Job& job = jobs[i];
      if (level + DepthOf(job) <= levels || !takes(*job.layout)) continue;
      const size_t depth = level + DepthOf(job) - levels - 1;
      const size_t closed = job.layout->closed.size();
      Layer& layer = latest[i];
      layer = depth < closed ? ClosedLayer(job, depth, layer)
                             : OpenLayer(n, job, depth - closed, layer);
      const uint64_t frontiers = uint64_t{layer.nodes} * (depth < closed ? 1 : job.tasks);
      layer.first_chunk = launch.chunks;
      layer.end_chunk = launch.chunks += frontiers * layer.chunks_per_node;
      layer.first_extent = launch.first_free;
      if (level < levels) launch.first_free += frontiers * layer.groups;
      launch.last_layer = layers.size();
      layers.push_back(layer);
    }
    if (launch.chunks > 0) launches.push_back(launch);
  };
  for (size_t level = 1; level < levels; ++level) {
    add(kGrowProgram, level, [](const ColorLayout& /*layout*/) { return true; });
  }
  add(kPairsProgram, levels, [](const ColorLayout& layout) { return layout.has_stems; });
  add(kSizesProgram, levels, [](const ColorLayout& layout) { return !layout.has_stems; });
}

}  // namespace nqueens::color::stems::gpu
