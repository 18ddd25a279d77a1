#include "kernels/color/stems/cover/lanes.h"

#include <algorithm>
#include <array>

#include "kernels/color/stems/tuning.h"

namespace nqueens::color::stems {
namespace {

constexpr int kMostHalvesOfStem = kMaxHalfWidth * (kMaxHalfWidth - 1) / 2;
using Costs = std::array<float, kMostHalvesOfStem + 1>;

// The true cost rises in steps, on which one half more or less shows nothing. So each step is
// rounded off by `slope`: its first halves cost the most, which draws them to fuller vectors.
Costs RoundedCosts(const Prices& prices, float slope) {
  Costs costs = {};
  for (int below = 0, top = 1; top <= kMostHalvesOfStem; below = top++) {
    while (top < kMostHalvesOfStem && prices.OfCounting(top + 1) == prices.OfCounting(top)) ++top;
    const float step = prices.OfCounting(top) - prices.OfCounting(below);
    for (int halves = below + 1; halves <= top; ++halves) {
      const float filled = static_cast<float>(halves - below) / static_cast<float>(top - below);
      costs[halves] = prices.OfCounting(top) - slope * step * (1 - std::sqrt(filled));
    }
  }
  return costs;
}

}  // namespace

std::vector<uint32_t> FillLanes(std::span<const std::vector<Candidate>> candidates,
                                const Prices& prices, size_t effort, Draft& draft) {
  constexpr int kStages = 8;
  std::vector<uint32_t> picks(candidates.size());
  std::vector<uint32_t> free_halves;
  std::vector<uint32_t> held;  // By stem.
  for (uint32_t half = 0; half < candidates.size(); ++half) {
    if (candidates[half].size() > 1) free_halves.push_back(half);
    held.resize(std::max<size_t>(
        held.size(), std::ranges::max(candidates[half], {}, &Candidate::stem).stem + 1));
    ++held[candidates[half].front().stem];
  }
  for (int stage = 1; stage <= kStages && !free_halves.empty(); ++stage) {
    const float heat = 1 - static_cast<float>(stage) / kStages;
    const Costs costs = RoundedCosts(prices, (1 + 2 * heat) / 3);
    for (size_t move = 0; move < effort * kLaneMovesPerMove / kStages; ++move) {
      const uint32_t half = free_halves[draft.Below(free_halves.size())];
      const uint32_t pick = draft.Below(candidates[half].size());
      const Candidate from = candidates[half][picks[half]];
      const Candidate to = candidates[half][pick];
      if (pick == picks[half]) continue;
      draft.Pay(from.size * (costs[held[from.stem] - 1] - costs[held[from.stem]]) +
                to.size * (costs[held[to.stem] + 1] - costs[held[to.stem]]));
      draft.Set(held[from.stem], held[from.stem] - 1);
      draft.Set(held[to.stem], held[to.stem] + 1);
      draft.Set(picks[half], pick);
      draft.Settle(kLaneTemperature * heat * from.size);
    }
  }
  for (size_t half = 0; half < picks.size(); ++half)
    picks[half] = candidates[half][picks[half]].stem;
  return picks;
}

}  // namespace nqueens::color::stems
