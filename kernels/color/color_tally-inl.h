// Fills table entries by backtracking, in vectors: the `tally` kernels of all cuts. Compiled once
// for each vector target.
#if defined(NQUEENS_COLOR_TALLY_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_COLOR_TALLY_INL_H_
#undef NQUEENS_COLOR_TALLY_INL_H_
#else
#define NQUEENS_COLOR_TALLY_INL_H_
#endif

#include <algorithm>
#include <vector>

#include "kernels/base/checked.h"
#include "kernels/color/term.h"
#include "kernels/kernel.h"
#include "kernels/simd/frontier-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using nqueens::HWY_NAMESPACE::Frontier;
using nqueens::HWY_NAMESPACE::Nodes;

// One color's table entries for a given set of the columns of one parity, and every set of the
// others. It fills the given class's rows and then the free one's, each from the center out. A
// color has at most 32 diagonals each way, so a lane holds them all. It prunes nothing: forward
// checks and bounds on the queens' spread cost as much as they save.
class ColorTally {
 public:
  using Tag = hn::ScalableTag<uint32_t>;

  ColorTally(const Term& term, Color color, int given_parity, const StopSignal& stop)
      : ColorTally(term.n(), term.ClassOf(color, given_parity),
                   term.ClassOf(color, 1 - given_parity), stop) {}

  ColorTally(int n, const QueenClass& given, const QueenClass& free, const StopSignal& stop)
      : free_(free), given_(given), stop_(stop) {
    for (const QueenClass* queens : {&given_, &free_}) {
      for (int i = queens->size - 1; i >= 0; --i) {
        rows_.push_back({queens->Rising(i), queens->Falling(i, n), queens->blocked[i]});
      }
    }
    rows_.push_back({0, 0, 0});
    entries_.resize(SubsetsOfSize(free_.width, free_.size).size());
  }

  void Fill(HalfSet white_given) {
    const int queens = free_.size + given_.size;
    std::fill(entries_.begin(), entries_.end(), queens == 0 ? 1 : 0);
    given_columns_ = white_given ^ given_.inversion;
    NQUEENS_ASSERT(SizeOf(given_columns_) == given_.size);
    thread_local Scratch<uint32_t> memory;
    if (queens > 0) Frontier<Tag, ColorTally, true>(*this, queens, memory).Search(Allowed(0));
  }

  uint64_t At(HalfSet white_free) const { return entries_[ranks_[white_free ^ free_.inversion]]; }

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

  bool Spend(size_t nodes) const {
    NoteWork(Work::kNodesSearched, nodes);
    return !stop_.MustStop();
  }

 private:
  // The columns of an empty lane. No class takes them all: its color would be too crowded.
  static constexpr uint32_t kNoNode = kHalfSetEnd - 1;

  struct Row {
    int rising;
    int falling;
    uint32_t blocked;
  };

  uint32_t Allowed(int level) const {
    return (level < given_.size ? given_columns_ : LowBits(free_.width)) & ~rows_[level].blocked;
  }

  QueenClass free_;
  QueenClass given_;
  const StopSignal& stop_;
  std::span<const uint16_t> ranks_ = SubsetRanks();
  std::vector<Row> rows_;
  HalfSet given_columns_ = 0;
  std::vector<uint64_t> entries_;
};

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
