#include "kernels/color/families/join/fresh_lister.h"

#include <utility>

namespace nqueens::color {

void FreshLister::Prepare(const ClassPair& pair) {
  const QueenClass& queens = pair.ClassOf(parity_);
  for (int row = 0; row < std::min(queens.size, kMaxListedRows); ++row) {
    for (int column = 0; column < queens.width; ++column) {
      Shadow& shadow = shadows_[row][column] = Shadow();
      shadow.Cast(queens, queens.rows[row], queens.BoardColumn(column));
      shadow.Close(column);
    }
  }
  pair.ListPlaces(parity_, places_);
  is_prepared_ = true;
}

const RunList& FreshLister::List(const ClassPair& pair, const Fixed& fixed) {
  if (!is_prepared_) Prepare(pair);
  const int rows = fixed.free_rows[parity_];
  size_t size = 1;
  list_.storage.Reserve(size + kPlacementSlack)[0] = 0;
  for (int row = 0; row < rows; ++row) {
    std::swap(list_.storage, shorter_);
    const std::span<const Placement> shorter(shorter_.data(), std::exchange(size, 0));
    HalfSet open = pair.OpenColumns(fixed, parity_, row);
    Placement* const longer =
        list_.storage.Reserve(shorter.size() * SizeOf(open) + kPlacementSlack);
    for (; open != 0; open &= open - 1) {
      const Placement column = std::countr_zero(open);
      size += CopyClear(shorter, row, shadows_[row][column], column << (4 * row), longer + size);
    }
  }

  const Placement* const placements = list_.storage.data();
  const HalfSet taken = fixed.columns[parity_];
  list_.runs.resize(size);
  Run* next = list_.runs.data();
  for (uint32_t i = 0; i < size; ++i) {
    const uint16_t place = places_[taken + ColumnsOf<kMaxListedRows / 2>(placements[i], rows)];
    *next = {i, 1, place};
    next += place != kNoPlace ? 1 : 0;
  }
  list_.runs.resize(next - list_.runs.data());
  list_.placements = placements;
  list_.total = list_.runs.size();
  return list_;
}

}  // namespace nqueens::color
