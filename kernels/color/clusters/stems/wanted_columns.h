#pragma once

#include <span>
#include <vector>

#include "kernels/color/line_sets.h"

namespace nqueens::color::stems {

// The sets of odd columns whose entries a task must deliver. On an even board about a quarter of
// all sets have no weight, and no work is spent on placements that can only end in those.
class WantedColumns {
 public:
  // The wanted sets are given by their ranks, in the order of delivery.
  WantedColumns(int width, int queens, std::span<const uint16_t> ranks);
  // All sets, in rising order.
  WantedColumns(int width, int queens);

  size_t size() const { return size_; }
  // All sets of so many queens: the wanted ones in order, and then the others.
  std::span<const uint16_t> sets() const { return sets_; }

  // Whether some wanted set has all of these columns.
  bool Reaches(HalfSet columns) const { return (reaching_[columns / 64] >> columns % 64 & 1) != 0; }

 private:
  void AddSubsets(int width);

  size_t size_;
  std::vector<uint16_t> sets_;
  std::vector<uint64_t> reaching_;  // A bit for each set.
};

}  // namespace nqueens::color::stems
