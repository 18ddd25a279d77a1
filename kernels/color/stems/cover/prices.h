#pragma once

#include <vector>

#include "kernels/color/stems/cover/cover.h"

namespace nqueens::color::stems {

// Some halves without their *trunk*, which is rows that all of them have.
struct Crown {
  Setting setting;
  int trunk_size = 0;
  std::vector<HalfSet> halves = {};

  auto operator<=>(const Crown& other) const = default;  // NOLINT(modernize-use-nullptr)
};

// Some of the rows that a crown has anywhere: bit i stands for the i-th of them.
using Rows = uint32_t;

// What the steps of a task are expected to cost. The unit is arbitrary.
class Prices {
 public:
  // Frontiers are measured on random placements of the closed class and the trunk.
  explicit Prices(const Crown& crown);

  HalfSet all_rows() const { return all_rows_; }
  int width() const { return SizeOf(all_rows_); }
  int stem_size() const { return stem_size_; }

  // Of a frontier, as a multiple of the trunk's. These rows are no more than a stem has.
  float SizeOfFrontier(Rows rows) const { return sizes_[rows]; }
  // Of growing one further frontier from that one.
  float OfChild(Rows parent) const { return sizes_[parent] * of_test_[SizeOf(parent)]; }

  // For each placement of a stem: the cost of counting so many halves.
  float OfCounting(int halves) const;
  // A straight line through those costs.
  float of_stem() const { return of_slice_ + (of_bundle_ + of_half_vector_) / 2; }
  float of_half() const {
    return (of_bundle_ / 2 + 2 * of_half_vector_) / static_cast<float>(lanes_);
  }

 private:
  void MeasureFrontiers(const Crown& crown);

  HalfSet all_rows_;
  int lanes_;
  int stem_size_;
  std::vector<float> sizes_;    // By rows.
  std::vector<float> of_test_;  // By their number.
  float of_slice_ = 0;
  float of_bundle_ = 0;
  float of_half_vector_ = 0;
};

}  // namespace nqueens::color::stems
