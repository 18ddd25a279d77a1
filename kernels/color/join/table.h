#pragma once

#include <cstdint>
#include <optional>

#include "kernels/color/term_kernel.h"
#include "kernels/scratch.h"

namespace nqueens::color {

// One color's entries for a strip: a row for each even set, a column for each odd set.
class Table {
 public:
  // Entries are added to with saturation, so this value means "at least".
  static constexpr uint16_t kFull = UINT16_MAX;
  static constexpr size_t kColumnStep = 32;

  // Sets every entry to `zero`. Only tests start above 0, to make small boards overflow.
  void Reset(const Strip& strip, uint16_t zero) {
    zero_ = zero;
    stride_ = (strip.odd_sets.size() + kColumnStep - 1) / kColumnStep * kColumnStep;
    const size_t size = strip.even_sets.size() * stride_;
    std::fill_n(entries_.Reserve(size), size, zero);
  }

  uint16_t* Row(size_t row) { return entries_.data() + row * stride_; }
  const uint16_t* Row(size_t row) const { return entries_.data() + row * stride_; }
  size_t stride() const { return stride_; }
  uint16_t zero() const { return zero_; }

 private:
  Scratch<uint16_t> entries_;
  size_t stride_ = 0;
  uint16_t zero_ = 0;
};

// The strip's weighted sum of white times black; none if an entry is full.
std::optional<Count> WeightedDot(const Strip& strip, const Table& white, const Table& black);

}  // namespace nqueens::color
