#include "kernels/color/tally.h"

#include <algorithm>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/tally.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/frontier-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::HWY_NAMESPACE {

// One color's table entries for one set of odd columns, by the rank of the even set. It fills the
// odd class's rows and then the even one's, each from the center out. A color has at most 32
// diagonals each way, so a lane holds them all.
class ColorTally {
 public:
  using Tag = hn::ScalableTag<uint32_t>;

  ColorTally(const color::Term& term, color::Color color, const StopSignal& stop)
      : even_(term.ClassOf(color, 0)), odd_(term.ClassOf(color, 1)), stop_(stop) {
    for (const color::QueenClass* queens : {&odd_, &even_}) {
      for (int i = queens->size - 1; i >= 0; --i) {
        rows_.push_back({queens->Rising(i), queens->Falling(i, term.n())});
      }
    }
    rows_.push_back({0, 0});
    entries_.resize(color::SubsetsOfSize(even_.width, even_.size).size());
  }

  void Fill(color::HalfSet white_odd) {
    const int queens = even_.size + odd_.size;
    std::fill(entries_.begin(), entries_.end(), queens == 0 ? 1 : 0);
    odd_columns_ = white_odd ^ odd_.column_flip;
    thread_local Scratch<uint32_t> memory;
    if (queens > 0)
      Frontier<hn::ScalableTag<uint32_t>, ColorTally>(*this, queens, memory).Search(Allowed(0), 0);
  }

  uint64_t At(color::HalfSet white_even) const {
    return entries_[ranks_[white_even ^ even_.column_flip]];
  }

  HWY_INLINE auto Level(int level) const {
    const hn::RebindToSigned<Tag> signed_tag;
    const auto rising_here = hn::Set(Tag(), rows_[level].rising);
    const auto falling_here = hn::Set(Tag(), rows_[level].falling);
    const auto rising_next = hn::Set(Tag(), rows_[level + 1].rising);
    const auto falling_next = hn::Set(Tag(), rows_[level + 1].falling);
    const auto allowed = hn::Set(Tag(), Allowed(level + 1));
    // After the odd class its columns are shifted out; the sign keeps a full word full.
    const auto dropped = hn::Set(signed_tag, level + 1 == odd_.size ? color::kMaxHalfWidth : 0);
    return [=](const Nodes<Tag>& nodes, hn::Vec<Tag> queen) HWY_ATTR {
      const auto columns = hn::BitCast(
          Tag(), hn::Shr(hn::BitCast(signed_tag, hn::Or(nodes.columns, queen)), dropped));
      const auto rising = hn::Or(nodes.rising, hn::Shl(queen, rising_here));
      const auto falling = hn::Or(nodes.falling, hn::Shl(queen, falling_here));
      const auto attacked =
          hn::Or3(columns, hn::Shr(rising, rising_next), hn::Shr(falling, falling_next));
      return Nodes<Tag>{hn::AndNot(attacked, allowed), columns, rising, falling};
    };
  }

  HWY_INLINE void Collect(const Nodes<Tag>& leaves) {
    HWY_ALIGN uint32_t sets[hn::MaxLanes(Tag())];
    hn::Store(leaves.columns, Tag(), sets);
    uint64_t* const entries = entries_.data();
    const uint16_t* const ranks = ranks_.data();
    for (const uint32_t set : sets) {
      if (set != UINT32_MAX) ++entries[ranks[set]];
    }
  }

  bool Spend(size_t /*nodes*/) const { return !stop_.stopped(); }

 private:
  struct Shifts {
    int rising;
    int falling;
  };

  uint32_t Allowed(int level) const {
    return level < odd_.size ? odd_columns_ : color::LowBits(even_.width);
  }

  color::QueenClass even_;
  color::QueenClass odd_;
  const StopSignal& stop_;
  std::span<const uint16_t> ranks_ = color::SubsetRanks();
  std::vector<Shifts> rows_;
  color::HalfSet odd_columns_ = 0;
  std::vector<uint64_t> entries_;
};

absl::StatusOr<Count> TallyStripOnTarget(const color::Strip& strip, const StopSignal& stop) {
  ColorTally white(strip.term, color::Color::kWhite, stop);
  ColorTally black(strip.term, color::Color::kBlack, stop);
  Count sum;
  for (const color::HalfSet odd : strip.odd_sets) {
    white.Fill(odd);
    black.Fill(odd);
    if (stop.stopped()) return absl::CancelledError();
    for (const color::HalfSet even : strip.even_sets) {
      if (white.At(even) == 0 || black.At(even) == 0) continue;
      sum += Count(white.At(even)) * black.At(even) * strip.term.WeightOf({even, odd});
    }
  }
  return sum;
}

}  // namespace nqueens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens {

HWY_EXPORT(TallyStripOnTarget);

namespace color {
namespace {

class TallyKernel final : public TermKernel {
 protected:
  size_t StripWidth(const Term& term, size_t /*even_sets*/) const override {
    return term.n() <= 22 ? 64 : term.n() <= 26 ? 8 : 1;
  }

  absl::StatusOr<Count> SumStrips(std::span<const Strip> strips, const StopSignal& stop) override {
    const absl::StatusOr<Count> sum = TallyStrip(strips.front(), stop);
    return sum.ok() ? *sum * strips.front().term.orbit_size() : sum;
  }
};

}  // namespace

absl::StatusOr<Count> TallyStrip(const Strip& strip, const StopSignal& stop) {
  return HWY_DYNAMIC_DISPATCH(TallyStripOnTarget)(strip, stop);
}

std::unique_ptr<Kernel> MakeTallyKernel(const KernelOptions& /*options*/) {
  return std::make_unique<TallyKernel>();
}

}  // namespace color
}  // namespace nqueens
#endif
