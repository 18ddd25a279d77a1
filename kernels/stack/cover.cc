#include "kernels/base/scratch.h"
#include "kernels/stack/stack_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stack/cover.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

class CoverSearch {
 public:
  CoverSearch(const stack::StackTree& stacks, const stack::StackTree::Node& root,
              tree::Budget& budget)
      : stacks_(stacks),
        budget_(budget),
        stack_(root.stack),
        room_(root.candidates.size() + 2 * hn::Lanes(Longs())) {}

  uint64_t CountBelow(const stack::StackTree::Node& root) {
    thread_local Scratch<uint64_t> memory;
    uint64_t* const list = memory.Reserve(kFields * room_ * (stack::kMaxStackSize + 1));
    for (size_t i = 0; i < root.candidates.size(); ++i) {
      const stack::Footprint& layer = stacks_.layers().FootprintOf(root.candidates[i]);
      for (size_t word = 0; word < kWords; ++word) list[word * room_ + i] = layer.squares[word];
      list[kMisses * room_ + i] = layer.misses;
      list[kId * room_ + i] = root.candidates[i];
    }
    return Search(root.taken, list, root.candidates.size());
  }

 private:
  using Longs = hn::ScalableTag<uint64_t>;

  // A list has an array for each of a footprint's words, and one of ids.
  static constexpr size_t kWords = 3;
  static constexpr size_t kMisses = 3;
  static constexpr size_t kId = 4;
  static constexpr size_t kFields = 5;
  // Longer lists of candidates need wider counters to tell their squares apart.
  static constexpr size_t kShortList = 64;
  static constexpr size_t kLongList = 400;

  uint64_t Search(const stack::Footprint& taken, uint64_t* list, size_t size) {
    const size_t missing = stacks_.layers().n() - stack_.size();
    NQUEENS_ASSERT(size <= room_);
    if (missing == 0) return stacks_.Represented(stack_).size();
    if (size < missing) return 0;
    const size_t square = size < kShortList  ? RarestSquare<2>(taken, list, size)
                          : size < kLongList ? RarestSquare<4>(taken, list, size)
                                             : RarestSquare<8>(taken, list, size);
    uint64_t count = 0;
    for (size_t i = 0; i < size; ++i) {
      if ((list[square / 64 * room_ + i] >> square % 64 & 1) == 0) continue;
      if (!budget_.Spend(tree::kAddLayerEffort + static_cast<tree::Effort>(size))) break;
      const stack::Footprint more =
          taken.With({{list[i], list[room_ + i], list[2 * room_ + i]}, list[kMisses * room_ + i]});
      stack_.push_back(list[kId * room_ + i]);
      count += Search(more, list + kFields * room_, Filter(more, list, size));
      stack_.pop_back();
    }
    return count;
  }

  // Writes the next list, and returns its size; or 0 if that leaves a square uncovered. Few layers
  // survive, so vectors only test them.
  HWY_INLINE size_t Filter(const stack::Footprint& taken, uint64_t* list, size_t size) const {
    const size_t room = room_;
    const hn::Vec<Longs> squares[kWords] = {hn::Set(Longs(), taken.squares[0]),
                                            hn::Set(Longs(), taken.squares[1]),
                                            hn::Set(Longs(), taken.squares[2])};
    const auto misses = hn::Set(Longs(), taken.misses);
    const auto too_many = hn::Set(Longs(), stack::kTooManyMisses);
    stack::Squares covered = taken.squares;
    size_t kept = 0;
    for (size_t first = 0; first < size; first += 64) {
      const size_t some = std::min<size_t>(64, size - first);
      uint64_t fitting = 0;
      for (size_t i = 0; i < some; i += hn::Lanes(Longs())) {
        const auto field = [&](size_t index) HWY_ATTR {
          return hn::LoadU(Longs(), list + index * room + first + i);
        };
        auto clash = hn::And(hn::Add(misses, field(kMisses)), too_many);
        for (size_t word = 0; word < kWords; ++word) {
          clash = hn::OrAnd(clash, squares[word], field(word));
        }
        uint8_t bits[8] = {};
        hn::StoreMaskBits(Longs(), hn::Eq(clash, hn::Zero(Longs())), bits);
        fitting |= uint64_t{bits[0]} << i;
      }
      for (fitting &= UINT64_MAX >> (64 - some); fitting != 0; fitting &= fitting - 1, ++kept) {
        const uint64_t* const layer = list + first + std::countr_zero(fitting);
        for (size_t index = 0; index < kFields; ++index) {
          const uint64_t field = layer[index * room];
          list[(kFields + index) * room + kept] = field;
          if (index < kWords) covered[index] |= field;
        }
      }
    }
    return (covered[0] & covered[1] & covered[2]) == UINT64_MAX ? kept : 0;
  }

  // Plane p holds bit p of every square's count; the last one sticks.
  template <size_t kTop>
  size_t RarestSquare(const stack::Footprint& taken, const uint64_t* list, size_t size) const {
    std::array<stack::Squares, kTop + 1> planes;
    for (size_t word = 0; word < kWords; ++word) {
      std::array<uint64_t, kTop + 1> bits = {};
      for (uint64_t carry : std::span(list + word * room_, size)) {
        HWY_UNROLL(8)
        for (size_t plane = 0; plane < kTop; ++plane) {
          bits[plane] ^= carry;
          carry &= ~bits[plane];
        }
        bits[kTop] |= carry;
      }
      for (size_t plane = 0; plane <= kTop; ++plane) planes[plane][word] = bits[plane];
    }
    stack::Squares rarest = {~taken.squares[0], ~taken.squares[1], ~taken.squares[2]};
    for (size_t plane = kTop + 1; plane-- > 0;) {
      stack::Squares rarer = rarest;
      for (size_t word = 0; word < kWords; ++word) rarer[word] &= ~planes[plane][word];
      if ((rarer[0] | rarer[1] | rarer[2]) != 0) rarest = rarer;
    }
    const size_t word = rarest[0] != 0 ? 0 : rarest[1] != 0 ? 1 : 2;
    return 64 * word + std::countr_zero(rarest[word]);
  }

  const stack::StackTree& stacks_;
  tree::Budget& budget_;
  std::vector<stack::LayerId> stack_;
  size_t room_;
};

uint64_t CountByCoverOnTarget(const stack::StackTree& stacks, const stack::StackTree::Node& node,
                              tree::Budget& budget) {
  return CoverSearch(stacks, node, budget).CountBelow(node);
}

}  // namespace nqueens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens {

HWY_EXPORT(CountByCoverOnTarget);

uint64_t stack::CountByCover(const StackTree& stacks, const StackTree::Node& node,
                             tree::Budget& budget) {
  return HWY_DYNAMIC_DISPATCH(CountByCoverOnTarget)(stacks, node, budget);
}

}  // namespace nqueens
#endif
