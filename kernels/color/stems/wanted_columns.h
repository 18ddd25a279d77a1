#pragma once

#include <span>
#include <vector>

#include "kernels/color/line_sets.h"

namespace nqueens::color::stems {

// The sets of odd columns whose entries a task must deliver. On an even board many sets have no
// weight, and no work is spent on placements that can only end in those.
class WantedColumns {
 public:
  // The sets are of one size, and in the order of delivery. One may come twice. They must outlive
  // this.
  WantedColumns(int width, std::span<const uint16_t> sets);

  int width() const { return width_; }
  size_t size() const { return sets_.size(); }
  std::span<const uint16_t> sets() const { return sets_; }

  // Whether some wanted set has all of these columns.
  bool Reaches(HalfSet columns) const { return (reaching_[columns / 32] >> columns % 32 & 1) != 0; }
  // The same, as a bit for each set of columns.
  std::span<const uint32_t> reaching() const { return reaching_; }

 private:
  void AddSubsets();

  int width_;
  std::span<const uint16_t> sets_;
  std::vector<uint32_t> reaching_;
};

}  // namespace nqueens::color::stems
