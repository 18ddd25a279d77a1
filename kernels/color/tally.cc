#include "kernels/color/tally.h"

#include <algorithm>
#include <array>
#include <deque>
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
    if (queens > 0) Frontier<Tag, ColorTally, true>(*this, queens, memory).Search(Allowed(0), 0);
  }

  uint64_t At(color::HalfSet white_even) const {
    return entries_[ranks_[white_even ^ even_.column_flip]];
  }

  HWY_INLINE auto Level(int level) const {
    const auto rising_here = hn::Set(Tag(), rows_[level].rising);
    const auto falling_here = hn::Set(Tag(), rows_[level].falling);
    const auto rising_next = hn::Set(Tag(), rows_[level + 1].rising);
    const auto falling_next = hn::Set(Tag(), rows_[level + 1].falling);
    const auto allowed = hn::Set(Tag(), Allowed(level + 1));
    // After the odd class its columns are forgotten, except where all are taken: that is no node.
    const auto kept = hn::Set(Tag(), level + 1 == odd_.size ? 0 : kNoNode);
    return [=](const Nodes<Tag>& nodes, hn::Vec<Tag> queen) HWY_ATTR {
      const auto is_none = hn::VecFromMask(Tag(), hn::Eq(queen, hn::Zero(Tag())));
      const auto columns = hn::And(hn::Or(nodes.columns, queen), hn::Or(kept, is_none));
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
      if (set != kNoNode) ++entries[ranks[set]];
    }
  }

  bool Spend(size_t /*nodes*/) const { return !stop_.stopped(); }

 private:
  // The columns of an empty lane. No class takes them all: its color would be too crowded.
  static constexpr uint32_t kNoNode = color::kHalfSetEnd - 1;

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

void TallyTableOnTarget(const color::Strip& strip, color::Color color, const StopSignal& stop,
                        color::Table& table) {
  ColorTally tally(strip.term, color, stop);
  for (size_t column = 0; column < strip.odd_sets.size() && !stop.stopped(); ++column) {
    tally.Fill(strip.odd_sets[column]);
    for (size_t row = 0; row < strip.even_sets.size(); ++row) {
      uint16_t& entry = table.Row(row)[column];
      entry = std::min<uint64_t>(entry + tally.At(strip.even_sets[row]), color::Table::kFull);
    }
  }
}

absl::StatusOr<Count> TallyStripsOnTarget(std::span<const color::Strip> strips,
                                          const StopSignal& stop) {
  std::deque<ColorTally> tallies;
  std::vector<std::array<const ColorTally*, 2>> by_strip;
  std::array<const ColorTally*, 2> latest = {};
  for (const color::Strip& strip : strips) {
    for (size_t i = 0; i < latest.size(); ++i) {
      if (!strip.Keeps(color::kColors[i]))
        latest[i] = &tallies.emplace_back(strip.term, color::kColors[i], stop);
    }
    by_strip.push_back(latest);
  }

  Count sum;
  for (const color::HalfSet odd : strips.front().odd_sets) {
    for (ColorTally& tally : tallies) tally.Fill(odd);
    if (stop.stopped()) return absl::CancelledError();
    for (size_t i = 0; i < strips.size(); ++i) {
      const auto [white, black] = by_strip[i];
      const color::Term& term = strips[i].term;
      Count line;
      for (const color::HalfSet even : strips[i].even_sets) {
        if (white->At(even) == 0 || black->At(even) == 0) continue;
        line += Count(white->At(even)) * black->At(even) * term.WeightOf({even, odd});
      }
      sum += line * term.orbit_size();
    }
  }
  return sum;
}

}  // namespace nqueens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens {

HWY_EXPORT(TallyTableOnTarget);
HWY_EXPORT(TallyStripsOnTarget);

namespace color {
namespace {

class TallyKernel final : public TermKernel {
 protected:
  size_t StripWidth(std::span<const Term> family, size_t /*even_sets*/) const override {
    const int n = family.front().n();
    return n <= 22 ? 64 : n <= 26 ? 8 : 1;
  }

  absl::StatusOr<Count> SumStrips(std::span<const Strip> strips, const StopSignal& stop) override {
    return TallyStrips(strips, stop);
  }
};

}  // namespace

void TallyTable(const Strip& strip, Color color, const StopSignal& stop, Table& table) {
  HWY_DYNAMIC_DISPATCH(TallyTableOnTarget)(strip, color, stop, table);
}

absl::StatusOr<Count> TallyStrips(std::span<const Strip> strips, const StopSignal& stop) {
  return HWY_DYNAMIC_DISPATCH(TallyStripsOnTarget)(strips, stop);
}

std::unique_ptr<Kernel> MakeTallyKernel(const KernelOptions& /*options*/) {
  return std::make_unique<TallyKernel>();
}

}  // namespace color
}  // namespace nqueens
#endif
