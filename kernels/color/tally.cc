#include "kernels/color/tally.h"

#include <algorithm>
#include <vector>

namespace nqueens::color {
namespace {

// One color's table entries for one set of odd columns, by the rank of the even set.
class Tally {
 public:
  Tally(const Term& term, Color color, const StopSignal& stop)
      : n_(term.n()), even_(term.ClassOf(color, 0)), odd_(term.ClassOf(color, 1)), stop_(stop) {
    for (const QueenClass* queens : {&odd_, &even_}) {
      for (int i = queens->size - 1; i >= 0; --i) rows_.push_back(queens->rows[i]);
    }
    entries_.resize(SubsetsOfSize(even_.width, even_.size).size());
  }

  void Fill(HalfSet white_odd) {
    std::fill(entries_.begin(), entries_.end(), 0);
    uint64_t columns = LowBits(n_) & 0x55555555U;
    for (int column = 0; column < odd_.width; ++column) {
      columns |= uint64_t{(white_odd ^ odd_.column_flip) >> column & 1} << (2 * column + 1);
    }
    if (rows_.empty()) {
      entries_[0] = 1;
    } else {
      Place(0, columns, 0, 0, 0);
    }
  }

  uint64_t At(HalfSet white_even) const { return entries_[ranks_[white_even ^ even_.column_flip]]; }

 private:
  void Place(int depth, uint64_t columns, uint64_t rising, uint64_t falling, HalfSet even_used) {
    const int row = rows_[depth];
    const bool is_odd = depth < odd_.size;
    const int below = static_cast<int>(rows_.size()) - depth - 1;
    if (below > 3 && stop_.stopped()) return;
    uint64_t open = columns & ~(rising >> row | falling >> (n_ - 1 - row)) &
                    (is_odd ? 0xAAAAAAAAU : 0x55555555U);
    for (; open != 0; open &= open - 1) {
      const int column = std::countr_zero(open);
      const uint64_t queen = uint64_t{1} << column;
      const HalfSet used = is_odd ? 0 : even_used | HalfSet{1} << (column / 2);
      if (below == 0) {
        ++entries_[ranks_[used]];
      } else {
        Place(depth + 1, columns ^ queen, rising | queen << row, falling | queen << (n_ - 1 - row),
              used);
      }
    }
  }

  int n_;
  QueenClass even_;
  QueenClass odd_;
  const StopSignal& stop_;
  std::span<const uint16_t> ranks_ = SubsetRanks();
  std::vector<int> rows_;  // The odd class, then the even one; each from the center out.
  std::vector<uint64_t> entries_;
};

class TallyKernel final : public TermKernel {
 protected:
  size_t StripWidth(const Term& term, size_t /*even_sets*/) const override {
    return term.n() <= 20 ? 16 : 1;
  }
  absl::StatusOr<Count> SumStrip(const Strip& strip, const StopSignal& stop) override {
    return TallyStrip(strip, stop);
  }
};

}  // namespace

absl::StatusOr<Count> TallyStrip(const Strip& strip, const StopSignal& stop) {
  Tally white(strip.term, Color::kWhite, stop);
  Tally black(strip.term, Color::kBlack, stop);
  Count sum;
  for (const HalfSet odd : strip.odd_sets) {
    white.Fill(odd);
    black.Fill(odd);
    if (stop.stopped()) return absl::CancelledError();
    for (const HalfSet even : strip.even_sets) {
      if (white.At(even) == 0 || black.At(even) == 0) continue;
      sum += Count(white.At(even)) * black.At(even) * strip.term.WeightOf({even, odd});
    }
  }
  return sum;
}

std::unique_ptr<Kernel> MakeTallyKernel(const KernelOptions& /*options*/) {
  return std::make_unique<TallyKernel>();
}

}  // namespace nqueens::color
