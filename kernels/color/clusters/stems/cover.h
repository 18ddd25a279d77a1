// Chooses stems for a family of row halves, so that each half is one of them plus two rows.
//
// Taking the two outermost rows off each half would give many stems with few halves each. The
// fewest stems are a covering design, but stems with outer rows have larger frontiers, and lanes
// come in fours and eights. So a local search seeks the least expected cost.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "kernels/color/clusters/stems/trie.h"
#include "kernels/color/clusters/stems/tuning.h"

namespace nqueens::color::stems {

// Halves that end one stem, and are counted in the lanes of one vector.
struct Bundle {
  using Lanes = std::array<uint32_t, kMostLanes>;

  // A way to hold all its rows in one vector: lane i has row low + i, or row high + i.
  struct Fold {
    alignas(64) Lanes is_high = {};
    std::array<Lanes, 2> lanes = {};  // Those of each lane's two last rows.
    int low = 0;
    int high = 0;
  };

  // For each distance between two columns, from the greatest down to 0: all ones where queens there
  // do not attack each other.
  alignas(64) std::array<Lanes, kMaxHalfWidth> at_peace = {};
  // Each lane's two last rows.
  std::array<Lanes, 2> ends = {};
  std::optional<Fold> fold;
  // The halves, by their indexes in the family.
  std::vector<int> members;
  // If they need only half of the lanes, the other half repeats them with their two rows swapped.
  bool is_doubled = false;
};

struct Stem {
  std::vector<int> rows;  // In the order of their placing.
  std::vector<Bundle> bundles;
};

// Sorted by their rows. The halves are distinct, and of one size, which is two or more.
std::vector<Stem> FindCover(RowLines lines, std::span<const HalfSet> halves, int lanes);

}  // namespace nqueens::color::stems
