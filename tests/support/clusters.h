#pragma once

#include <random>

#include "kernels/color/clusters/cluster_unit.h"
#include "tests/support/counting.h"

namespace nqueens::color {

inline Problem ClustersProblem(int n) { return WithCut({n}, Cut::kClusters); }

inline std::vector<int> AllowedOuterLines(int n) {
  std::vector<int> allowed;
  for (int lines = 0; lines <= n + 12; ++lines) {
    if (CheckOuterLines(n, lines).ok()) allowed.push_back(lines);
  }
  return allowed;
}

inline HalfSet RandomHalf(int width, int size, std::mt19937& random) {
  const std::span<const uint16_t> halves = SubsetsOfSize(width, size);
  return halves[random() % halves.size()];
}

// A tile of 2^bits numbers and several row sets, in a random unit of a size that has any.
inline Spans RandomPieceOfUnit(const Problem& problem, int size, int bits, std::mt19937& random) {
  const Clustering clustering(problem);
  for (;;) {
    const Cluster cluster = {size, static_cast<RowSet>(random()) & clustering.central_rows()};
    const HalfSet leader = RandomHalf(HalfWidth(problem.n, 0), clustering.Queens(size, 0), random);
    const uint32_t first = random() & LowBits(clustering.outer_rows()) & ~LowBits(bits);
    if (clustering.OrbitWeight(cluster) > 0 && !clustering.UnitAt(cluster, leader).empty() &&
        clustering.BoxAt(cluster, {first, bits}).size() > 1) {
      return {{Place{cluster, leader, first}.ToKey(),
               Place{cluster, leader, first + (1U << bits)}.ToKey()}};
    }
  }
}

// From the most lopsided size with any solutions to speak of, to the most balanced.
inline std::vector<int> SomeSizes(int n) { return {n / 4 - 2, n / 4 - 1, n / 4}; }

}  // namespace nqueens::color
