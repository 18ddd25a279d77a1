// Backtracking in vectors. Compiled once for each vector target.
//
// A lane that walked its own tree would need its own stack, and gathers to reach it. Instead each
// level of the search keeps a short array of open nodes. A pass takes one move from each, packs the
// children into the next level, and packs the parents that have moves left back in place. Deeper
// levels go first whenever they are full, so vectors are dense and all of it stays in the cache.
#if defined(NQUEENS_FRONTIER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_FRONTIER_INL_H_
#undef NQUEENS_FRONTIER_INL_H_
#else
#define NQUEENS_FRONTIER_INL_H_
#endif

#include <algorithm>
#include <array>

#include "kernels/base/scratch.h"
#include "kernels/problem.h"
#include "kernels/simd/packer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::HWY_NAMESPACE {

template <class Tag>
struct Nodes {
  hn::Vec<Tag> open;  // The moves not yet tried.
  hn::Vec<Tag> columns;
  hn::Vec<Tag> rising;
  hn::Vec<Tag> falling;
};

// `Rules` has these members:
//
//   Level(level)      a function from nodes and a move, or none, to their children. A node whose
//                     columns are all taken has no open move.
//   Collect(children) takes the children of the last level.
//   Spend(nodes)      false to abandon the search.
//
// With kIsPacked, moves and columns each fit half a lane, and are stored as one.
template <class Tag, class Rules, bool kIsPacked = false>
class Frontier {
 public:
  using Lane = hn::TFromD<Tag>;

  Frontier(Rules& rules, int levels, Scratch<Lane>& memory)
      : rules_(rules), last_(levels - 1), memory_(memory.Reserve(levels * 4 * kRoom)) {}

  // Searches from a root that has taken no line. False if it was abandoned.
  bool Search(Lane open) {
    const auto root = [](Lane lane) HWY_ATTR { return hn::Set(Tag(), lane); };
    Write({root(open), root(0), root(0), root(0)}, memory_, Unmoved());
    sizes_[0] = open != 0 ? 1 : 0;
    for (int level = 0; level <= last_; ++level) {
      if (!Drain(level, 1)) return false;
    }
    return true;
  }

 private:
  static constexpr size_t kLanes = hn::MaxLanes(Tag());
  static constexpr size_t kPass = 192;
  static constexpr size_t kRoom = 2 * kPass + 16;
  static constexpr int kHalfLane = 4 * sizeof(Lane);
  static constexpr Lane kAllColumns = hwy::LimitsMax<Lane>() >> (kIsPacked ? kHalfLane : 0);

  struct Unmoved {
    static HWY_INLINE void Store(hn::Vec<Tag> lanes, Lane* to) { hn::StoreU(lanes, Tag(), to); }
  };

  // Leaves fewer than `least` nodes on the level, and fewer than kPass on each deeper one.
  bool Drain(int level, size_t least) {
    while (sizes_[level] >= least) {
      const size_t taken = std::min(kPass, sizes_[level]);
      if (!rules_.Spend(taken)) return false;
      if (level == last_) {
        Pass<true>(level, taken);
      } else {
        Pass<false>(level, taken);
        if (!Drain(level + 1, kPass)) return false;
      }
    }
    return true;
  }

  static HWY_INLINE Nodes<Tag> Read(const Lane* from) {
    const auto field = [&](size_t i) HWY_ATTR { return hn::LoadU(Tag(), from + i * kRoom); };
    if constexpr (kIsPacked) {
      return {hn::ShiftRight<kHalfLane>(field(0)), hn::And(field(0), hn::Set(Tag(), kAllColumns)),
              field(2), field(3)};
    } else {
      return {field(0), field(1), field(2), field(3)};
    }
  }

  template <class Order>
  static HWY_INLINE void Write(const Nodes<Tag>& nodes, Lane* to, const Order& order) {
    if constexpr (kIsPacked) {
      order.Store(hn::Or(hn::ShiftLeft<kHalfLane>(nodes.open), nodes.columns), to);
    } else {
      order.Store(nodes.open, to);
      order.Store(nodes.columns, to + kRoom);
    }
    order.Store(nodes.rising, to + 2 * kRoom);
    order.Store(nodes.falling, to + 3 * kRoom);
  }

  static HWY_INLINE Lane* Keep(const Nodes<Tag>& nodes, Lane* to) {
    const Packer<Tag> alive(hn::Ne(nodes.open, hn::Zero(Tag())));
    Write(nodes, to, alive);
    return to + alive.count();
  }

  template <bool kIsLast>
  HWY_NOINLINE void Pass(int level, size_t taken) {
    Lane* const here = memory_ + 4 * kRoom * level;
    Lane* const below = here + 4 * kRoom;
    Lane* const end = here + sizes_[level];
    const auto none = hn::Zero(Tag());
    Write({none, hn::Set(Tag(), kAllColumns), none, none}, end, Unmoved());

    const auto expand = rules_.Level(level);
    Lane* parents = end - taken;
    Lane* children = below + sizes_[level + 1];
    for (const Lane* from = parents; from < end; from += kLanes) {
      Nodes<Tag> nodes = Read(from);
      const auto rest = hn::And(nodes.open, hn::Sub(nodes.open, hn::Set(Tag(), 1)));
      const Nodes<Tag> born = expand(nodes, hn::Xor(nodes.open, rest));
      if constexpr (kIsLast) {
        rules_.Collect(born);
      } else {
        children = Keep(born, children);
      }
      nodes.open = rest;
      parents = Keep(nodes, parents);
    }
    sizes_[level] = parents - here;
    sizes_[level + 1] = children - below;
  }

  Rules& rules_;
  int last_;
  Lane* memory_;
  std::array<size_t, kMaxConstrainedSize + 1> sizes_ = {};
};

}  // namespace nqueens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
