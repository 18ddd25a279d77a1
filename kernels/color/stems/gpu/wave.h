#pragma once

#include <span>
#include <vector>

#include "kernels/color/stems/gpu/layout.h"

namespace nqueens::color::stems::gpu {

// All halves, by size and then by rank: what Layer::first_set points into.
std::vector<uint16_t> AllSets();

// The launches that do some jobs. All jobs end in the last level, so that no table is touched
// before every frontier is known to fit.
struct Wave {
  struct Launch {
    const char* program;
    uint32_t level;  // From 1.
    uint32_t first_layer;
    uint32_t last_layer = 0;
    // If these pass 32 bits, the wave cannot be launched.
    uint64_t chunks = 0;
    uint64_t first_free = kFirstExtent;
  };

  Wave(int n, std::span<const Job> jobs);

  std::vector<Layer> layers;
  std::vector<Launch> launches;
};

}  // namespace nqueens::color::stems::gpu
