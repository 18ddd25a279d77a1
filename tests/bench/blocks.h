#pragma once

#include <vector>

#include "kernels/device.h"
#include "kernels/methods.h"

namespace nqueens {

// What the model of a GPU counts. One task of frames would take the interpreter minutes.
inline Problem ModelledProblem(int n, const KernelEntry& kernel) {
  return WithCut({n, kernel.method},
                 kernel.Counts(Cut::kFamilies) ? Cut::kFamilies : Cut::kClusters);
}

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
