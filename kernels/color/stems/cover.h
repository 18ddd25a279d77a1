// Chooses stems for a family of row halves, so that each half is one of them plus two rows.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/color/stems/trie.h"
#include "kernels/color/stems/tuning.h"

namespace nqueens::color::stems {

// Halves that end one stem, and are counted in the lanes of one vector.
struct Batch {
  using Lanes = std::array<uint32_t, kMostLanes>;

  // For each distance between two columns, all ones where queens there do not attack each other.
  alignas(64) std::array<Lanes, kMaxHalfWidth> at_peace = {};
  // Each lane's two last rows.
  std::array<Lanes, 2> ends = {};
  // The halves, by their places in the family.
  std::vector<int> members;
  // If they need only half of the lanes, the other half repeats them with their two rows swapped.
  bool is_doubled = false;
};

struct Stem {
  std::vector<int> rows;  // In the order of their placing.
  std::vector<Batch> batches;
};

// Sorted by their rows. The halves are distinct, and of one size, which is two or more.
std::vector<Stem> FindCover(RowLines lines, std::span<const HalfSet> halves, int lanes);

}  // namespace nqueens::color::stems
