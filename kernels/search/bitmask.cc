// The classic three-word backtracker, on a vector frontier. Going down the board, diagonals slide
// off the edges for good, so a lane is no wider than the span of the free columns.
#include "kernels/search/cpu_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/search/bitmask.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/simd/frontier-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::HWY_NAMESPACE {

template <class Tag>
class BitmaskRules {
 public:
  using Lane = hn::TFromD<Tag>;

  BitmaskRules(const search::State& state, tree::Budget& budget) : state_(state), budget_(budget) {}

  // A child is dropped at once if the row after its own is dead, which saves more than it costs.
  HWY_INLINE auto Level(int level) const {
    const int later = std::min(level + 2, state_.size - 1);
    const int gap = state_.rows[level + 1] - state_.rows[level];
    const int later_gap = state_.rows[later] - state_.rows[level + 1];
    const auto open = hn::Set(Tag(), OpenAt(level + 1));
    const auto later_open = hn::Set(Tag(), OpenAt(later));
    return [=](const Nodes<Tag>& nodes, hn::Vec<Tag> queen) HWY_ATTR {
      const auto columns = hn::Or(nodes.columns, queen);
      const auto rising = hn::ShiftRightSame(hn::Or(nodes.rising, queen), gap);
      const auto falling = hn::ShiftLeftSame(hn::Or(nodes.falling, queen), gap);
      const auto ahead = hn::AndNot(hn::Or3(columns, hn::ShiftRightSame(rising, later_gap),
                                            hn::ShiftLeftSame(falling, later_gap)),
                                    later_open);
      const auto moves = hn::AndNot(hn::Or3(columns, rising, falling), open);
      return Nodes<Tag>{hn::IfThenZeroElse(hn::Eq(ahead, hn::Zero(Tag())), moves), columns, rising,
                        falling};
    };
  }

  // One column is left for the last row, so an open square there is a solution.
  HWY_INLINE void Collect(const Nodes<Tag>& nodes) {
    count_ += hn::CountTrue(Tag(), hn::Ne(nodes.open, hn::Zero(Tag())));
  }

  bool Spend(size_t nodes) { return budget_.Spend(static_cast<tree::Effort>(nodes)); }

  uint64_t CountAll() {
    thread_local Scratch<Lane> memory;
    Frontier<Tag, BitmaskRules>(*this, state_.size - 1, memory).Search(OpenAt(0));
    return count_;
  }

 private:
  Lane OpenAt(int level) const {
    return static_cast<Lane>(state_.open[level] >> FirstColumn(state_.free_columns));
  }

  const search::State& state_;
  tree::Budget& budget_;
  uint64_t count_ = 0;
};

uint64_t CountByBitmaskOnTarget(const search::State& state, tree::Budget& budget) {
  // A shift must be shorter than a lane, too.
  int span = std::bit_width(state.free_columns) - FirstColumn(state.free_columns);
  for (int i = 1; i < state.size; ++i) span = std::max(span, state.rows[i] - state.rows[i - 1] + 1);
#if HWY_TARGET > HWY_AVX3
  if (span <= 16) return BitmaskRules<hn::CappedTag<uint16_t, 8>>(state, budget).CountAll();
#endif
  return span <= 32 ? BitmaskRules<hn::ScalableTag<uint32_t>>(state, budget).CountAll()
                    : BitmaskRules<hn::ScalableTag<uint64_t>>(state, budget).CountAll();
}

}  // namespace nqueens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens {

HWY_EXPORT(CountByBitmaskOnTarget);

uint64_t search::CountByBitmask(const State& state, tree::Budget& budget) {
  if (state.size < 2) return state.size == 0 || state.open[0] != 0 ? 1 : 0;
  return HWY_DYNAMIC_DISPATCH(CountByBitmaskOnTarget)(state.TopDown(), budget);
}

}  // namespace nqueens
#endif
