#pragma once

#include <array>

#include "kernels/color/join/class_pair.h"
#include "kernels/color/join/sparse_block.h"

namespace nqueens::color {

// Fills the table of a crowded color, most of whose entries are small or zero.
//
// Grouping placements by column set would not pay there. Without groups, queens can be fixed on
// both sides, each time on the longer list, until both are a few tiles long. Each such queen
// discards about four fifths of the pairs.
class SparseJoin {
 public:
  // Lists are kept to about `max_list_size` placements, by fixing queens before listing.
  explicit SparseJoin(size_t max_list_size) : max_list_size_(max_list_size) {}

  void Fill(const ClassPair& pair) { Descend(pair, pair.NoneFixed(), {nullptr, nullptr}, 0); }

 private:
  // By column parity; null while a class is too large to list.
  using Lists = std::array<const LooseList*, 2>;

  void Descend(const ClassPair& pair, const Fixed& fixed, Lists lists, size_t depth);
  void Branch(const ClassPair& pair, const Fixed& fixed, const Lists& lists, int parity,
              size_t depth);

  size_t max_list_size_;
  std::array<RunList, 2> runs_;
  std::array<LooseList, 2> whole_lists_;
  std::array<std::array<LooseList, 2>, kMaxBoardSize> filtered_lists_;  // By depth.
  TileWorkspace space_;
};

}  // namespace nqueens::color
