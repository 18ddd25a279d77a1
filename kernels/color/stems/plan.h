#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/color/stems/cover/cover.h"
#include "kernels/color/stems/tuning.h"

namespace nqueens::color::stems {

// Halves that end one stem, and are counted in the lanes of one vector.
struct Bundle {
  using Lanes = std::array<uint32_t, kMostLanes>;

  // A way to hold all rows of either end in one vector: lane i has row low + i, or row high + i.
  struct Fold {
    alignas(64) std::array<Lanes, 2> is_high = {};
    std::array<Lanes, 2> lanes = {};  // Those of each lane's two last rows.
    int low = 0;
    int high = 0;
  };

  // For each distance between two columns: all ones where queens there do not attack each other.
  alignas(64) std::array<Lanes, kMaxHalfWidth> at_peace = {};
  // Each lane's two last rows.
  std::array<Lanes, 2> ends = {};
  std::optional<Fold> fold;
  int first_member = 0;
  int members = 0;
  // If they need only half of the lanes, the other half repeats them with their two rows swapped.
  bool is_doubled = false;
};

// A cover as the vectors take it. Its halves are its *members*, and are numbered in its order.
struct Plan {
  struct Branch {
    std::vector<int> rows;  // A stem's.
    int first_member = 0;
    std::vector<Bundle> bundles = {};
  };

  Plan(const Cover& cover, int lanes);

  bool is_listed;  // Then each branch has one member, and no bundle.
  std::vector<HalfSet> members;
  std::vector<Branch> branches;
};

}  // namespace nqueens::color::stems
