#pragma once

#include <vector>

#include "kernels/methods.h"

namespace nqueens {

// Blocks of one weight, spread evenly through a campaign's work.
inline std::vector<Spans> SpreadBlocks(const Problem& problem, int count, Weight size) {
  const auto planner = MakePlanner(problem).value();
  std::vector<Spans> blocks;
  for (int block = 0; block < count; ++block) {
    Spans rest = {planner->Whole()};
    TakeFront(*planner, WeighAll(*planner, rest) * (block + 0.5) / count, rest);
    blocks.push_back(TakeFront(*planner, size, rest));
  }
  return blocks;
}

}  // namespace nqueens
