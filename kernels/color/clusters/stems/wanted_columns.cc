#include "kernels/color/clusters/stems/wanted_columns.h"

#include <algorithm>

namespace nqueens::color::stems {

WantedColumns::WantedColumns(int width, int queens, std::span<const uint16_t> ranks)
    : size_(ranks.size()), reaching_(LowBits(width) / 64 + 1) {
  const std::span<const uint16_t> all = SubsetsOfSize(width, queens);
  for (const uint16_t rank : ranks) {
    sets_.push_back(all[rank]);
    reaching_[all[rank] / 64] |= uint64_t{1} << all[rank] % 64;
  }
  std::ranges::copy_if(all, std::back_inserter(sets_), [&](HalfSet set) { return !Reaches(set); });
  AddSubsets(width);
}

WantedColumns::WantedColumns(int width, int queens) : WantedColumns(width, queens, {}) {
  size_ = sets_.size();
  std::ranges::fill(reaching_, UINT64_MAX);
}

// Column by column, each set passes its bit to the set without that column. For the six lowest
// columns both bits lie in one word.
void WantedColumns::AddSubsets(int width) {
  constexpr int kColumnsOfWord = 6;
  for (int column = 0; column < width; ++column) {
    for (size_t word = 0; word < reaching_.size(); ++word) {
      if (column < kColumnsOfWord) {
        const uint64_t lacking = UINT64_MAX / ((uint64_t{1} << (1 << column)) + 1);
        reaching_[word] |= reaching_[word] >> (1 << column) & lacking;
      } else {
        reaching_[word] |= reaching_[word | size_t{1} << (column - kColumnsOfWord)];
      }
    }
  }
}

}  // namespace nqueens::color::stems
