// The classic three-word backtracker, on a vector frontier. Going down the board, diagonals slide
// off the edges for good, so a lane is no wider than a row.
#include "kernels/search/cpu_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/search/bitmask.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/frontier-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::HWY_NAMESPACE {

template <typename Lane>
class BitmaskRules {
 public:
  using Tag = hn::ScalableTag<Lane>;

  BitmaskRules(const search::State& state, tree::Budget& budget) : state_(state), budget_(budget) {}

  HWY_INLINE auto Level(int level) const {
    const auto gap = hn::Set(Tag(), static_cast<Lane>(state_.rows[level + 1] - state_.rows[level]));
    const auto open = hn::Set(Tag(), static_cast<Lane>(state_.open[level + 1]));
    return [gap, open](const Nodes<Tag>& nodes, hn::Vec<Tag> queen) HWY_ATTR {
      const auto columns = hn::Or(nodes.columns, queen);
      const auto rising = hn::Shr(hn::Or(nodes.rising, queen), gap);
      const auto falling = hn::Shl(hn::Or(nodes.falling, queen), gap);
      return Nodes<Tag>{hn::AndNot(hn::Or3(columns, rising, falling), open), columns, rising,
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
    Frontier<Lane, BitmaskRules>(*this, state_.size - 1, memory)
        .Search(static_cast<Lane>(state_.open[0]), state_.open[0] == 0 ? ~Lane{0} : 0);
    return count_;
  }

 private:
  const search::State& state_;
  tree::Budget& budget_;
  uint64_t count_ = 0;
};

uint64_t CountByBitmaskOnTarget(const search::State& state, tree::Budget& budget) {
  return state.n <= kMaxBoardSize ? BitmaskRules<uint32_t>(state, budget).CountAll()
                                  : BitmaskRules<uint64_t>(state, budget).CountAll();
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
