#include "kernels/color/join/sparse_join.h"

namespace nqueens::color {
namespace {

// Fixing a queen costs in proportion to the lists, and saves in proportion to their product.
bool ShouldFixAnother(size_t even, size_t odd) { return even * odd > 1500 * (even + odd); }

// In swept placements; building a tile costs as much as a few hundred.
size_t BlockCost(size_t lanes, size_t stream) {
  return (lanes + kTileLanes - 1) / kTileLanes * (400 + stream);
}

}  // namespace

void SparseJoin::Descend(const ClassPair& pair, const Fixed& fixed, Lists lists, size_t depth) {
  for (const int parity : {0, 1}) {
    if (lists[parity] == nullptr) {
      if (fixed.free_rows[parity] > kPlacementRows ||
          pair.ExpectedSize(fixed, parity) > static_cast<double>(max_list_size_)) {
        return Branch(pair, fixed, lists, parity, depth);
      }
      Loosen(pair.List(fixed, parity, runs_[0], runs_[1]),
             parity == pair.row_parity() ? pair.stride() : 1, whole_lists_[parity]);
      lists[parity] = &whole_lists_[parity];
    }
    if (lists[parity]->size == 0) return;
  }
  const size_t even = lists[0]->size;
  const size_t odd = lists[1]->size;
  const int longer = even >= odd ? 0 : 1;
  if (ShouldFixAnother(even, odd) && fixed.free_rows[longer] > 0) {
    return Branch(pair, fixed, lists, longer, depth);
  }
  const int lanes = BlockCost(even, odd) <= BlockCost(odd, even) ? 0 : 1;
  JoinSparseBlock(pair.MakeBlock(fixed, lanes, *lists[lanes], *lists[1 - lanes]), space_);
}

void SparseJoin::Branch(const ClassPair& pair, const Fixed& fixed, const Lists& lists, int parity,
                        size_t depth) {
  const int other = 1 - parity;
  std::array<LooseList, 2>& filtered = filtered_lists_[depth];
  pair.FixNextQueen(fixed, parity, [&](const Fixed& more, int column) {
    Lists narrowed = {nullptr, nullptr};
    if (lists[parity] != nullptr) {
      SelectLoose(*lists[parity], more.free_rows[parity], column, filtered[parity]);
      if (filtered[parity].size == 0) return;
      narrowed[parity] = &filtered[parity];
    }
    if (lists[other] != nullptr) {
      FilterLoose(*lists[other], more.free_rows[other], more.shadows[other], filtered[other]);
      narrowed[other] = &filtered[other];
    }
    Descend(pair, more, narrowed, depth + 1);
  });
}

}  // namespace nqueens::color
