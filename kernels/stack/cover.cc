#include "kernels/base/scratch.h"
#include "kernels/stack/stack_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stack/cover.cc"
#include <climits>
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/stack/frozen_search-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

class CoverSearch {
 public:
  CoverSearch(const stack::StackTree& stacks, const stack::StackTree::Node& root,
              tree::Budget& budget, const stack::StackVisitor& visit)
      : stacks_(stacks),
        visit_(visit),
        budget_(budget),
        stack_(root.stack),
        room_(root.candidates.size() + 2 * hn::Lanes(Longs())) {}

  void VisitBelow(const stack::StackTree::Node& root) {
    thread_local Scratch<uint64_t> memory;
    uint64_t* const list = memory.Reserve(kFields * room_ * (stack::kMaxStackSize + 1));
    for (size_t i = 0; i < root.candidates.size(); ++i) {
      const stack::Footprint& layer = stacks_.layers().FootprintOf(root.candidates[i]);
      for (size_t word = 0; word < kWords; ++word) list[word * room_ + i] = layer.squares[word];
      list[kMisses * room_ + i] = layer.misses;
      list[kId * room_ + i] = root.candidates[i];
    }
    Search(root.taken, list, root.candidates.size(), true);
  }

 private:
  using Longs = hn::ScalableTag<uint64_t>;

  // A list has an array for each of a footprint's words, and one of ids.
  static constexpr size_t kWords = 3;
  static constexpr size_t kMisses = 3;
  static constexpr size_t kId = 4;
  static constexpr size_t kFields = 5;
  static constexpr size_t kShortList = 64;

  void Search(const stack::Footprint& taken, uint64_t* list, size_t size, bool may_freeze) {
    const size_t missing = stacks_.layers().n() - stack_.size();
    NQUEENS_ASSERT(size <= room_);
    if (missing == 0) return visit_(stack_);
    if (size < missing) return;
    if (may_freeze && missing <= stack::kMissingAtFreeze && size >= kShortList &&
        SearchFrozen(taken, list, size))
      return;
    const size_t square = RarestSquare(taken, list, size);
    for (size_t i = 0; i < size; ++i) {
      if ((list[square / 64 * room_ + i] >> square % 64 & 1) == 0) continue;
      if (!budget_.Spend(tree::kAddLayerEffort + static_cast<tree::Effort>(size))) break;
      const stack::Footprint more =
          taken.With({{list[i], list[room_ + i], list[2 * room_ + i]}, list[kMisses * room_ + i]});
      stack_.push_back(list[kId * room_ + i]);
      Search(more, list + kFields * room_, Filter(more, list, size), may_freeze);
      stack_.pop_back();
    }
  }

  // False if the node cannot be frozen.
  bool SearchFrozen(const stack::Footprint& taken, uint64_t* list, size_t size) {
    thread_local stack::FrozenBoard board;
    thread_local Scratch<uint32_t> memory;
    const stack::Layers& layers = stacks_.layers();
    const stack::Candidates candidates = CandidatesIn(list, size);
    if (!board.Freeze(layers, taken, candidates, UsersIn(candidates))) return false;
    VisitFrozenCovers(layers, board, memory, budget_,
                      [&](std::span<const stack::LayerId> cover) HWY_ATTR {
                        stack::Footprint more = taken;
                        for (const stack::LayerId layer : cover) {
                          if (!more.Admits(layers.FootprintOf(layer))) return;
                          more = more.With(layers.FootprintOf(layer));
                        }
                        stack_.insert(stack_.end(), cover.begin(), cover.end());
                        Search(more, list + kFields * room_, Filter(more, list, size), false);
                        stack_.resize(stack_.size() - cover.size());
                      });
    return true;
  }

  stack::Candidates CandidatesIn(const uint64_t* list, size_t size) const {
    return {size, list + kId * room_, {list, list + room_, list + 2 * room_}};
  }

  // Every fourth square is counted in nibbles, which are then added to bytes, and those to the
  // sums.
  static stack::Users UsersIn(const stack::Candidates& candidates) {
    constexpr size_t kLanes = hn::MaxLanes(Longs());
    constexpr size_t kOfNibble = 15 * kLanes;
    constexpr size_t kOfByte = 17 * kOfNibble;
    const auto every = [](uint64_t bits) HWY_ATTR { return hn::Set(Longs(), bits); };
    stack::Users users = {};
    for (size_t word = 0; word < kWords; ++word) {
      for (size_t first = 0; first < candidates.size; first += kOfByte) {
        const size_t end = std::min(candidates.size, first + kOfByte);
        hn::Vec<Longs> bytes[8];
        for (auto& sum : bytes) sum = every(0);
        for (size_t block = first; block < end; block += kOfNibble) {
          hn::Vec<Longs> nibbles[4] = {every(0), every(0), every(0), every(0)};
          for (size_t i = block; i < std::min(end, block + kOfNibble); i += kLanes) {
            const auto squares = hn::IfThenElseZero(
                hn::FirstN(Longs(), end - i), hn::LoadU(Longs(), candidates.squares[word] + i));
            for (int bit = 0; bit < 4; ++bit)
              nibbles[bit] = hn::Add(nibbles[bit], hn::And(hn::ShiftRightSame(squares, bit),
                                                           every(0x1111111111111111)));
          }
          for (int bit = 0; bit < 8; ++bit)
            bytes[bit] =
                hn::Add(bytes[bit], hn::And(hn::ShiftRightSame(nibbles[bit % 4], bit / 4 * 4),
                                            every(0x0F0F0F0F0F0F0F0F)));
        }
        for (int bit = 0; bit < 16; ++bit) {
          const uint64_t shorts = hn::GetLane(hn::SumOfLanes(
              Longs(),
              hn::And(hn::ShiftRightSame(bytes[bit % 8], bit / 8 * 8), every(0x00FF00FF00FF00FF))));
          for (int i = 0; i < 64; i += 16)
            users[64 * word + i + bit] += static_cast<uint16_t>(shorts >> i);
        }
      }
    }
    return users;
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

  // Short lists need only small counts: plane p holds bit p of every square's, and the last one
  // sticks.
  size_t RarestSquare(const stack::Footprint& taken, const uint64_t* list, size_t size) const {
    constexpr size_t kTop = 2;
    if (size >= kShortList) {
      stack::Users users = UsersIn(CandidatesIn(list, size));
      for (int square = 0; square < std::ssize(users); ++square)
        users[square] = taken.Covers(square) ? INT_MAX : users[square];
      return std::ranges::min_element(users) - users.begin();
    }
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
  const stack::StackVisitor& visit_;
  tree::Budget& budget_;
  std::vector<stack::LayerId> stack_;
  size_t room_;
};

void SearchByCoverOnTarget(const stack::StackTree& stacks, const stack::StackTree::Node& node,
                           tree::Budget& budget, const stack::StackVisitor& visit) {
  CoverSearch(stacks, node, budget, visit).VisitBelow(node);
}

}  // namespace nqueens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens {

HWY_EXPORT(SearchByCoverOnTarget);

void stack::SearchByCover(const StackTree& stacks, const StackTree::Node& node,
                          tree::Budget& budget, const StackVisitor& visit) {
  HWY_DYNAMIC_DISPATCH(SearchByCoverOnTarget)(stacks, node, budget, visit);
}

}  // namespace nqueens
#endif
