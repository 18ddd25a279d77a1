#pragma once

#include <cstdint>
#include <optional>

#include "kernels/base/scratch.h"
#include "kernels/color/families/term_kernel.h"

namespace nqueens::color {

// One color's entries for a strip: a row for each even set, and a column for each odd one.
class Table {
 public:
  // Entries are added to with saturation, so this value means "at least".
  static constexpr uint16_t kFull = UINT16_MAX;
  static constexpr size_t kColumnStep = 32;

  // Sets every entry to `zero`. Only tests start above 0, to make small boards overflow.
  void Reset(const Strip& strip, uint16_t zero) {
    zero_ = zero;

    columns_ = strip.odd_sets.size();
    size_t steps = (columns_ + kColumnStep - 1) / kColumnStep;
    // Otherwise the entries of a column would compete for a few cache sets.
    if (steps % 4 == 0) ++steps;
    stride_ = steps * kColumnStep;
    const size_t size = strip.even_sets.size() * stride_;
    std::fill_n(entries_.Reserve(size), size, zero);
  }

  uint16_t* Row(size_t row) { return entries_.data() + row * stride_; }
  const uint16_t* Row(size_t row) const { return entries_.data() + row * stride_; }

  size_t columns() const { return columns_; }
  size_t stride() const { return stride_; }
  // How far apart the entries of neighboring sets of one parity lie.
  uint32_t Pitch(int parity) const { return parity == 0 ? stride_ : 1; }
  uint16_t zero() const { return zero_; }

 private:
  Scratch<uint16_t> entries_;

  size_t columns_ = 0;
  size_t stride_ = 0;
  uint16_t zero_ = 0;
};

// The strip's weighted sum of white times black; none if an entry is full.
std::optional<Count> WeightedDot(const Strip& strip, const Table& white, const Table& black);

}  // namespace nqueens::color
