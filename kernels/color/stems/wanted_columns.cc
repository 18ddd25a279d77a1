#include "kernels/color/stems/wanted_columns.h"

namespace nqueens::color::stems {

WantedColumns::WantedColumns(int width, std::span<const uint16_t> sets)
    : width_(width), sets_(sets), reaching_(LowBits(width) / 32 + 1) {
  for (const HalfSet set : sets) reaching_[set / 32] |= 1U << set % 32;
  AddSubsets();
}

// Column by column, each set passes its bit to the set without that column. For the five lowest
// columns both bits lie in one word.
void WantedColumns::AddSubsets() {
  constexpr int kColumnsOfWord = 5;
  for (int column = 0; column < width_; ++column) {
    for (size_t word = 0; word < reaching_.size(); ++word) {
      if (column < kColumnsOfWord) {
        const uint32_t lacking = UINT32_MAX / ((1U << (1 << column)) + 1);
        reaching_[word] |= reaching_[word] >> (1 << column) & lacking;
      } else {
        reaching_[word] |= reaching_[word | size_t{1} << (column - kColumnsOfWord)];
      }
    }
  }
}

}  // namespace nqueens::color::stems
