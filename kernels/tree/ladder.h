// Ladder climbing (Pantekis, James and Kullmann): lock one more row in every state of a pool, again
// and again, until the pool is large enough.
#pragma once

#include <vector>

#include "kernels/tree/tree.h"

namespace nqueens::tree {

struct Ladder {
  size_t target = 1;
  // A rung with more than this many times the target is abandoned half-built.
  size_t upper_factor = 8;
  // Near the leaves, or on a tight board, a rung may be smaller than the one before.
  bool stops_when_shrinking = true;
  // Whatever the size, every path is climbed to this many bytes.
  size_t least_length = 0;
  int threads = 1;
};

// Returns subtrees, in order, that hold the same solutions as those of `pool`.
std::vector<Path> Climb(const Tree& tree, std::vector<Path> pool, const Ladder& ladder);

}  // namespace nqueens::tree
