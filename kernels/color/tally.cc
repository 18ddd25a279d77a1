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

// One color's table entries for a given set of the columns of one parity, and every set of the
// others. It fills the given class's rows and then the free one's, each from the center out. A
// color has at most 32 diagonals each way, so a lane holds them all. It prunes nothing: forward
// checks and bounds on the queens' spread cost as much as they save.
class ColorTally {
 public:
  using Tag = hn::ScalableTag<uint32_t>;

  ColorTally(const color::Term& term, color::Color color, int given_parity, const StopSignal& stop)
      : free_(term.ClassOf(color, 1 - given_parity)),
        given_(term.ClassOf(color, given_parity)),
        stop_(stop) {
    for (const color::QueenClass* queens : {&given_, &free_}) {
      for (int i = queens->size - 1; i >= 0; --i) {
        rows_.push_back({queens->Rising(i), queens->Falling(i, term.n()), queens->blocked[i]});
      }
    }
    rows_.push_back({0, 0, 0});
    entries_.resize(color::SubsetsOfSize(free_.width, free_.size).size());
  }

  void Fill(color::HalfSet white_given) {
    const int queens = free_.size + given_.size;
    std::fill(entries_.begin(), entries_.end(), queens == 0 ? 1 : 0);
    given_columns_ = white_given ^ given_.column_flip;
    thread_local Scratch<uint32_t> memory;
    if (queens > 0) Frontier<Tag, ColorTally, true>(*this, queens, memory).Search(Allowed(0));
  }

  uint64_t At(color::HalfSet white_free) const {
    return entries_[ranks_[white_free ^ free_.column_flip]];
  }

  HWY_INLINE auto Level(int level) const {
    const auto rising_here = hn::Set(Tag(), rows_[level].rising);
    const auto falling_here = hn::Set(Tag(), rows_[level].falling);
    const auto rising_next = hn::Set(Tag(), rows_[level + 1].rising);
    const auto falling_next = hn::Set(Tag(), rows_[level + 1].falling);
    const auto allowed = hn::Set(Tag(), Allowed(level + 1));
    // After the given class its columns are forgotten, except where all are taken: that is no node.
    const auto kept = hn::Set(Tag(), level + 1 == given_.size ? 0 : kNoNode);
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

  struct Row {
    int rising;
    int falling;
    uint32_t blocked;
  };

  uint32_t Allowed(int level) const {
    return (level < given_.size ? given_columns_ : color::LowBits(free_.width)) &
           ~rows_[level].blocked;
  }

  color::QueenClass free_;
  color::QueenClass given_;
  const StopSignal& stop_;
  std::span<const uint16_t> ranks_ = color::SubsetRanks();
  std::vector<Row> rows_;
  color::HalfSet given_columns_ = 0;
  std::vector<uint64_t> entries_;
};

void TallyTableOnTarget(const color::Strip& strip, color::Color color, const StopSignal& stop,
                        color::Table& table) {
  ColorTally tally(strip.term, color, 1, stop);
  for (size_t column = 0; column < strip.odd_sets.size() && !stop.stopped(); ++column) {
    tally.Fill(strip.odd_sets[column]);
    for (size_t row = 0; row < strip.even_sets.size(); ++row) {
      uint16_t& entry = table.Row(row)[column];
      entry = std::min<uint64_t>(entry + tally.At(strip.even_sets[row]), color::Table::kFull);
    }
  }
}

std::vector<uint64_t> TallyOddColumnsOnTarget(const color::Term& term, color::Color color,
                                              color::HalfSet white_even, const StopSignal& stop) {
  ColorTally tally(term, color, 0, stop);
  tally.Fill(white_even);
  std::vector<uint64_t> entries;
  const color::QueenClass white_odd = term.ClassOf(color::Color::kWhite, 1);
  for (const color::HalfSet odd : color::SubsetsOfSize(white_odd.width, white_odd.size)) {
    entries.push_back(tally.At(odd));
  }
  return entries;
}

absl::StatusOr<Count> TallyStripsOnTarget(std::span<const color::Strip> strips,
                                          const StopSignal& stop) {
  std::deque<ColorTally> tallies;
  std::vector<std::array<const ColorTally*, 2>> by_strip;
  std::array<const ColorTally*, 2> latest = {};
  for (const color::Strip& strip : strips) {
    for (size_t i = 0; i < latest.size(); ++i) {
      if (!strip.Keeps(color::kColors[i]))
        latest[i] = &tallies.emplace_back(strip.term, color::kColors[i], 1, stop);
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
HWY_EXPORT(TallyOddColumnsOnTarget);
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

std::vector<uint64_t> TallyOddColumns(const Term& term, Color color, HalfSet white_even,
                                      const StopSignal& stop) {
  return HWY_DYNAMIC_DISPATCH(TallyOddColumnsOnTarget)(term, color, white_even, stop);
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
