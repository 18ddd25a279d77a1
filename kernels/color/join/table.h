#pragma once

#include <cstdint>
#include <optional>

#include "kernels/color/term_kernel.h"
#include "kernels/scratch.h"

namespace nqueens::color {

// One color's entries for a strip: a row for each set of one parity, a column for each of the
// other.
class Table {
 public:
  // Entries are added to with saturation, so this value means "at least".
  static constexpr uint16_t kFull = UINT16_MAX;
  static constexpr size_t kColumnStep = 32;

  // Sets every entry to `zero`. Only tests start above 0, to make small boards overflow.
  void Reset(const Strip& strip, int row_parity, uint16_t zero) {
    zero_ = zero;
    row_parity_ = row_parity;
    stride_ = (strip.Sets(1 - row_parity).size() + kColumnStep - 1) / kColumnStep * kColumnStep;
    const size_t size = strip.Sets(row_parity).size() * stride_;
    std::fill_n(entries_.Reserve(size), size, zero);
  }

  uint16_t* Row(size_t row) { return entries_.data() + row * stride_; }
  const uint16_t* Row(size_t row) const { return entries_.data() + row * stride_; }
  int row_parity() const { return row_parity_; }
  size_t stride() const { return stride_; }
  uint16_t zero() const { return zero_; }

 private:
  Scratch<uint16_t> entries_;
  int row_parity_ = 0;
  size_t stride_ = 0;
  uint16_t zero_ = 0;
};

// The strip's weighted sum of white times black; none if an entry is full.
std::optional<Count> WeightedDot(const Strip& strip, const Table& white, const Table& black);

}  // namespace nqueens::color
