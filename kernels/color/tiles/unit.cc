#include "kernels/color/tiles/unit.h"

#include <cmath>

#include "kernels/base/checked.h"

namespace nqueens::color {

// The halves of a tile share its weight, in proportion to what they would cost alone.
Weight WeightInside(const Unit& unit, uint32_t number) {
  // The tile has `number` in it, and weighs `within`. All that lies before it weighs `before`.
  Numbers tile = unit.numbers();
  NQUEENS_ASSERT(number <= tile.end());
  if (number == 0) return 0;
  Weight within = unit.Measure(tile).cost;
  Weight before = 0;
  if (number == tile.end()) return within;
  while (tile.first < number && within > 0) {
    NQUEENS_ASSERT(tile.bits > 0 && number < tile.end());
    const Weight lower_alone = unit.Measure(tile.lower()).cost;
    const Weight upper_alone = unit.Measure(tile.upper()).cost;
    const Weight lower = within * lower_alone / (lower_alone + upper_alone);
    if (number < tile.upper().first) {
      within = lower;
      tile = tile.lower();
    } else {
      before += lower;
      within = upper_alone > 0 ? std::max(0.0, within - lower) : 0;
      tile = tile.upper();
    }
  }
  return before;
}

// The front is made of few and large tiles: at each turn, all before `cut` weighs less than half of
// what is wanted, and the largest tile that fits is added.
std::optional<uint32_t> CutInside(const UnitPart& part, Weight front) {
  const Weight before = WeightInside(*part.unit, part.first);
  const auto weight_up_to = [&](uint32_t end) { return WeightInside(*part.unit, end) - before; };
  if (weight_up_to(part.end) <= front) return std::nullopt;
  for (uint32_t cut = part.first;;) {
    NQUEENS_ASSERT(cut < part.end);
    Numbers tile = Numbers::Within(cut, part.end);
    while (tile.bits > 0 && weight_up_to(tile.end()) > front) tile = tile.lower();
    cut = tile.end();
    if (cut == part.end) return std::nullopt;
    if (weight_up_to(cut) >= front / 2) return cut;
  }
}

SlowKernel SlowKernelOfTiles(int n) {
  // How many times as long it takes on one board, and what each further row multiplies that by.
  constexpr int kBoard = 28;
  constexpr double kSlowdownThere = 50;
  constexpr double kGrowth = 1.35;
  constexpr double kLeastSlowdown = 2;
  return {"tally", std::max(kLeastSlowdown, kSlowdownThere * std::pow(kGrowth, n - kBoard))};
}

}  // namespace nqueens::color
