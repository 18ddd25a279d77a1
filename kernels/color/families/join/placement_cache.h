#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "kernels/color/families/join/placement.h"

namespace nqueens::color {

// All placements of a class's first rows, grouped by the rank of their column set.
struct PlacementList {
  std::vector<Placement> placements;
  std::vector<uint32_t> starts;  // One more than there are sets.

  Run RunOf(size_t rank, uint32_t target) const {
    return {starts[rank], starts[rank + 1] - starts[rank], target};
  }
  std::span<const Placement> Of(size_t rank) const {
    return {placements.data() + starts[rank], starts[rank + 1] - starts[rank]};
  }
};

// Row sets that are close in number share their halves, so each list serves many terms.
class PlacementCache {
 public:
  // The reference is good until the next Trim.
  const PlacementList& Get(const QueenClass& queens, int rows);

  // Forgets the lists unused for longest, if there are more than `max_bytes` of them.
  void Trim(size_t max_bytes);

 private:
  using Key = std::pair<uint64_t, std::array<uint16_t, kMaxListedRows>>;

  struct Entry {
    std::unique_ptr<PlacementList> list;
    uint64_t last_use = 0;
  };

  static Key KeyOf(const QueenClass& queens, int rows);
  PlacementList Build(const QueenClass& queens, int rows);

  absl::flat_hash_map<Key, Entry> entries_;
  Scratch<Placement> building_;
  size_t bytes_ = 0;
  uint64_t clock_ = 0;
};

}  // namespace nqueens::color
