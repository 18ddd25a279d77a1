// Device code, steps 1 and 2: grows one level of frontiers. The roots are just the first levels.
#pragma once

#include "kernels/color/stems/gpu/pull.h"

namespace nqueens::color::stems::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// A warp fills slabs of its own, so that few groups need an atomic. False if the level is full.
NQUEENS_DEVICE bool MakeRoom(const LevelArguments& arguments, uint32_t children, Extent& slab) {
  if (children <= slab.end - slab.begin) return true;
  const uint32_t size = 2 * children < kLeastSlab ? kLeastSlab : 2 * children;
  const uint32_t taken =
      simt::WarpFetchAdd(arguments.counters, arguments.first_counter + kRoomTaken, size);
  if (uint64_t{arguments.first_free} + taken + size > arguments.children.size) {
    simt::Add(arguments.counters, kOverflows, 1);
    return false;
  }
  slab = {arguments.first_free + taken, arguments.first_free + taken + size};
  return true;
}

NQUEENS_DEVICE void Grow(const LevelArguments& arguments) {
  Extent slab = {};
  bool has_room = true;
  ForEachChunk(arguments, [&](const Chunk& chunk) {
    const uint32_t extents = chunk.layer.first_extent + chunk.frontier * chunk.layer.groups;
    NQUEENS_ROLLED
    for (uint32_t group = chunk.first_group; group < chunk.end_group && has_room; ++group) {
      const Puller puller(arguments, chunk,
                          simt::At(arguments.sets, chunk.layer.first_set + group));
      has_room = !puller.HasParents() || MakeRoom(arguments, puller.MostChildren(), slab);
      const uint32_t begin = slab.begin;
      if (!has_room) break;
      const auto keep = [&](uint32_t place, Placement child) {
        simt::Store(arguments.children, place, child);
      };
      puller.Run(slab.begin, keep, [](bool /*is_last*/) {});
      if (simt::Lane() == 0)
        simt::Store(arguments.extents, extents + group, Sealed({begin, slab.begin}));
    }
  });
}

// The last level of an open class that is too small to have a stem: an entry is a group's size.
NQUEENS_DEVICE void AddSizes(const LevelArguments& arguments) {
  uint64_t leaves = 0;
  ForEachChunk(arguments, [&](const Chunk& chunk) {
    const Layer& layer = chunk.layer;
    const uint32_t first_entry = layer.first_entry + chunk.task * layer.task_stride +
                                 simt::At(arguments.endings, chunk.node.ending).first_position;
    NQUEENS_ROLLED
    for (uint32_t group = chunk.first_group; group < chunk.end_group; ++group) {
      const Puller puller(arguments, chunk, simt::At(arguments.sets, layer.first_set + group));
      uint32_t size = 0;
      // Without a row, the group is its one parent.
      if (chunk.node.row.rising == 0) {
        size = puller.MostChildren();
      } else {
        puller.Run<1>(
            size, [](uint32_t /*place*/, Placement /*child*/) {}, [](bool /*is_last*/) {});
      }
      if (simt::Lane() != 0) continue;
      simt::Add(arguments.entries, first_entry + group * layer.set_stride, size);
      leaves += size;
    }
  });
  simt::AddToTotal(arguments.totals, kLeaves, leaves);
}

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::stems::gpu
