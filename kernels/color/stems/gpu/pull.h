// Device code that the stems programs share: taking chunks, and pulling a group from its parents.
// All lanes of a warp make every call together.
#pragma once

#include "kernels/color/stems/gpu/arguments.h"
#include "kernels/simt/warp.h"

namespace nqueens::color::stems::gpu {
inline namespace NQUEENS_SIMT_TARGET {

struct Chunk {
  const Layer& layer;
  Node node;
  uint32_t task;
  uint32_t frontier;  // Within the layer.
  uint32_t first_group;
  uint32_t end_group;
  uint32_t first_parent_extent;
};

// After an overflow in an earlier level there is nothing to do.
NQUEENS_DEVICE bool HasOverflowed(const LevelArguments& arguments) {
  return simt::Shuffle(simt::kAllLanes, simt::At(arguments.counters, kOverflows), 0) != 0;
}

// Visits the chunks of one take. `index` is that of their first layer, or of an earlier one.
template <typename Visit>
NQUEENS_DEVICE void ForEachChunkOf(const LevelArguments& arguments, uint32_t take, uint32_t& index,
                                   const Visit& visit) {
  const uint32_t first_chunk = take * arguments.chunks_per_take;
  const uint32_t end_chunk = simt::Min(first_chunk + arguments.chunks_per_take, arguments.chunks);
  NQUEENS_ROLLED
  for (uint32_t chunk = first_chunk; chunk < end_chunk; ++chunk) {
    NQUEENS_ROLLED
    while (chunk >= simt::At(arguments.layers, index).end_chunk) ++index;
    const Layer& layer = simt::At(arguments.layers, index);
    const uint32_t frontier = (chunk - layer.first_chunk) / layer.chunks_per_node;
    const uint32_t first =
        (chunk - layer.first_chunk - frontier * layer.chunks_per_node) * layer.groups_per_chunk;
    const uint32_t task = frontier / layer.nodes;
    const Node node = simt::At(arguments.nodes, layer.first_node + frontier - task * layer.nodes);
    const uint32_t parent = task * layer.parent_nodes + node.parent;
    visit(Chunk{layer, node, task, frontier, first,
                simt::Min(first + layer.groups_per_chunk, layer.groups),
                layer.first_parent_extent + parent * layer.parent_groups});
  }
}

// For warps that last as long as their launch. Takes go out in order, so that all warps read the
// same few frontiers, which stay in L2.
template <typename Visit>
NQUEENS_DEVICE void ForEachChunk(const LevelArguments& arguments, const Visit& visit) {
  if (HasOverflowed(arguments)) return;
  NQUEENS_ROLLED
  for (uint32_t index = arguments.first_layer;;) {
    const uint32_t take =
        simt::WarpFetchAdd(arguments.counters, arguments.first_counter + kTakes, 1);
    if (take * arguments.chunks_per_take >= arguments.chunks) return;
    ForEachChunkOf(arguments, take, index, visit);
  }
}

// For a launch with a warp for each take, which the card starts in order. If a warp took more from
// an atomic counter, ptxas would no longer trust it to be converged, and check that before every
// vote and shuffle.
template <typename Visit>
NQUEENS_DEVICE void ForEachOwnChunk(const LevelArguments& arguments, const Visit& visit) {
  if (HasOverflowed(arguments)) return;
  const uint32_t take = simt::WarpInGrid();
  uint32_t index =
      simt::FirstPlace(arguments.first_layer, arguments.last_layer, [&](uint32_t layer) {
        return take * arguments.chunks_per_take < simt::At(arguments.layers, layer).end_chunk;
      });
  ForEachChunkOf(arguments, take, index, visit);
}

NQUEENS_DEVICE Extent Sealed(Extent extent) {
  return {extent.begin, extent.end | simt::PopCount(extent.begin ^ extent.end) * kSeal};
}

// Lanes may call it alone.
NQUEENS_DEVICE void Expect(bool holds, const LevelArguments& arguments, TotalIndex failures) {
  if (holds) return;
  simt::FetchAdd(&simt::At(arguments.totals, failures).limbs[0], uint64_t{1});
}

// Goes through the groups that have one column less than a set. Each lane minds one column's. It
// checks the parity of all that it loads; see findings.h.
class Puller {
 public:
  NQUEENS_DEVICE Puller(const LevelArguments& arguments, const Chunk& chunk, uint32_t set)
      : arguments_(arguments), row_(chunk.node.row) {
    const uint32_t bit = set & 1U << simt::RankIn(chunk.layer.columns);
    const uint32_t first_reach = chunk.layer.first_reach;
    const bool is_wanted = first_reach == kAllReach ||
                           (simt::At(arguments.reach, first_reach + set / 32) >> set % 32 & 1) != 0;
    if (is_wanted && (chunk.layer.allowed >> simt::Fresh(simt::Lane()) & 1) != 0 && bit != 0) {
      own_ = simt::At(arguments.parent_extents,
                      chunk.first_parent_extent + simt::At(arguments.ranks, set ^ bit));
    }
    const bool is_sound = simt::PopCount(own_.begin ^ own_.end) % 2 == 0;
    Expect(is_sound, arguments, kChangedFrontiers);
    own_.end = is_sound ? own_.end & ~kSeal : own_.begin;
    columns_ = simt::Ballot(simt::kAllLanes, own_.begin != own_.end);
  }

  NQUEENS_DEVICE uint32_t MostChildren() const { return simt::WarpSum(own_.end - own_.begin); }
  NQUEENS_DEVICE bool HasParents() const { return columns_ != 0; }

  // A ballot numbers the children from `next` on, and `keep` takes each with its number. After each
  // kAtOnce parents of a lane, `pause` is told whether they were the last.
  template <uint32_t kAtOnce = kLoads, typename Keep, typename Pause>
  NQUEENS_DEVICE void Run(uint32_t& next, const Keep& keep, const Pause& pause) const {
    uint32_t parity = 0;
    NQUEENS_ROLLED
    for (simt::LaneMask columns = columns_; columns != 0;) {
      const uint32_t column = simt::TopIndex(columns);
      columns ^= 1U << column;
      const Placement square = {row_.rising << column, row_.falling << column};
      simt::Global<Placement> own = simt::From(
          arguments_.parents, simt::Shuffle(simt::kAllLanes, own_.begin, column) + simt::Lane());
      auto left = static_cast<int>(simt::Common(own_.end - own_.begin, column));
      NQUEENS_ROLLED
      while (left > 0) {
        Test<kAtOnce>(own, left, square, next, parity, keep);
        own = simt::From(own, kAtOnce * simt::kWarpSize);
        left -= kAtOnce * simt::kWarpSize;
        pause(left <= 0 && columns == 0);
      }
    }
    Expect(simt::PopCount(parity) % 2 == 0, arguments_, kChangedFrontiers);
  }

 private:
  template <uint32_t kAtOnce, typename Keep>
  static NQUEENS_DEVICE void Test(simt::Global<Placement> own, int left, Placement square,
                                  uint32_t& next, uint32_t& parity, const Keep& keep) {
    Placement loaded[kAtOnce];
    const auto own_left = static_cast<int>(simt::Fresh(left - simt::Lane()));
    NQUEENS_UNROLLED
    for (uint32_t i = 0; i < kAtOnce; ++i) {
      const uint32_t first = i * simt::kWarpSize;
      const bool exists = static_cast<int>(first) < own_left;
      loaded[i] = exists ? simt::At(own, first) : Placement{0, 0};
    }
    NQUEENS_UNROLLED
    for (uint32_t i = 0; i < kAtOnce; ++i) {
      const auto [rising, falling] = loaded[i];
      parity ^= rising ^ falling;
      const bool fits = ((square.rising & ~rising) | (square.falling & ~falling)) == 0;
      const simt::LaneMask survivors = simt::Ballot(simt::kAllLanes, fits);
      const uint32_t place = next + simt::RankIn(survivors);
      if (fits) keep(place, Placement{rising ^ square.rising, falling ^ square.falling});
      next += simt::PopCount(survivors);
      if (left <= static_cast<int>((i + 1) * simt::kWarpSize)) break;
    }
  }

  const LevelArguments& arguments_;
  Placement row_;
  Extent own_ = {};
  simt::LaneMask columns_;  // Those whose parent groups hold anything.
};

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::color::stems::gpu
