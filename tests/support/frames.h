#pragma once

#include <random>

#include "kernels/color/frames/frame_unit.h"
#include "tests/support/clusters.h"

namespace nqueens::color {

inline Problem FramesProblem(int n) { return WithCut({n}, Cut::kFrames); }

// A tile of 2^bits numbers and several row sets, in a random unit of one size.
inline Spans RandomPieceOfFrame(const Problem& problem, int size, int bits, std::mt19937& random) {
  const frames::Frame frame(problem.n, size, problem.cut == Cut::kFramesSecond);
  for (;;) {
    const HalfSet columns = RandomHalf(problem.n / 2, size, random);
    if (frame.ranking().OrbitOf(columns) == 0) continue;
    uint32_t number = 0;
    for (const size_t side : {0, 1})
      number |= frame.HalvesOf(side)[random() % frame.HalvesOf(side).size()].number;
    const Numbers numbers = {number & ~LowBits(bits), bits};
    const frames::FrameUnit unit(frame, columns);
    if (unit.Measure(numbers).row_sets() > 1)
      return {{unit.KeyAt(numbers.first), unit.KeyAt(numbers.end())}};
  }
}

// From the most balanced size on.
inline std::vector<int> SomeSizesOfFrames(int n) {
  const int least = (n / 2 + 1) / 2;
  return {least, least + 1, least + 2};
}

}  // namespace nqueens::color
