// Covers the squares of a FrozenBoard in every way. Compiled once for each vector target.
//
// Each member has a *row*: the state of all slots that fit beside it. So a child is its parent AND
// one row, and the population count of a lane says whether its square is covered (0), can no longer
// be (1), or how rare it is. Nodes go in batches, through loops that do not branch on their data.
#if defined(NQUEENS_FROZEN_SEARCH_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_FROZEN_SEARCH_INL_H_
#undef NQUEENS_FROZEN_SEARCH_INL_H_
#else
#define NQUEENS_FROZEN_SEARCH_INL_H_
#endif

#include "absl/functional/function_ref.h"
#include "kernels/simd/packer-inl.h"
#include "kernels/stack/frozen_board.h"
#include "kernels/tree/tree_kernel.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::HWY_NAMESPACE {

// Takes the layers of one way to cover the squares. They share no square, but may together miss a
// diagonal too often.
using CoverVisitor = absl::FunctionRef<void(std::span<const stack::LayerId>)>;

template <size_t kWords>
class FrozenSearch {
 public:
  FrozenSearch(const stack::Layers& layers, const stack::FrozenBoard& board, tree::Budget& budget,
               CoverVisitor visit)
      : layers_(layers), board_(board), budget_(budget), visit_(visit) {}

  void Run(Scratch<uint32_t>& memory) {
    const size_t members = board_.members().size();
    if (!budget_.Spend(tree::kFreezeEffort * static_cast<tree::Effort>(members))) return;
    batches_ = reinterpret_cast<Batch*>(memory.Reserve(
        ((kDeepest + 1) * sizeof(Batch) + members * sizeof(State)) / sizeof(uint32_t)));
    rows_ = reinterpret_cast<State*>(batches_ + kDeepest + 1);
    for (size_t member = 0; member < members; ++member)
      FillRow(board_.members()[member], rows_[member]);
    std::copy_n(board_.start(), kStateWords, batches_[0].states[0].words);
    for (uint32_t place = 0; place < board_.pivot_slots(); ++place)
      batches_[0].children[place] = kFrozen * kLanePitch + place;
    Expand(0, board_.pivot_slots());
  }

 private:
  using Tag = hn::CappedTag<uint32_t, stack::FrozenBoard::kFrozen>;
  using Words = hn::Vec<Tag>;
  // The slot of its layer, and above it its parent's index in the batch.
  using Child = uint32_t;

  static constexpr size_t kFrozen = stack::FrozenBoard::kFrozen;
  static constexpr uint32_t kFlag = stack::FrozenBoard::kFlag;
  static constexpr uint32_t kLanePitch = stack::FrozenBoard::kLanePitch;
  static constexpr size_t kLanes = hn::MaxLanes(Tag());
  static constexpr size_t kStateWords = kWords * kFrozen;
  static constexpr size_t kLastWord = kStateWords - kFrozen;
  static constexpr int kParentShift = 16;
  // So many states stay in the nearest cache.
  static constexpr size_t kBatchSize = 64;
  // From here on most children are dead.
  static constexpr size_t kFirstSiftedDepth = 3;
  static constexpr size_t kDeepest = stack::kMaxStackSize;

  struct alignas(64) State {
    uint32_t words[kStateWords];
  };

  // Some nodes of one depth.
  struct Batch {
    State states[kBatchSize];
    Child children[kBatchSize * 32 * kWords + kFrozen];
    const Child* origins;  // Of each state, among the children of the batch above.
  };

  static HWY_INLINE Words Load(const uint32_t* words) { return hn::LoadU(Tag(), words); }
  static HWY_INLINE Words All(uint32_t word) { return hn::Set(Tag(), word); }

  HWY_INLINE size_t MemberOf(Child child) const {
    return board_.member_of_slot()[child % (1 << kParentShift)];
  }
  HWY_INLINE const uint32_t* RowOf(Child child) const { return rows_[MemberOf(child)].words; }
  static HWY_INLINE const uint32_t* ParentOf(const Batch& batch, Child child) {
    return batch.states[child >> kParentShift].words;
  }

  void FillRow(stack::LayerId layer, State& row) const {
    Words clashes[kStateWords / kLanes];
    for (Words& words : clashes) words = hn::Zero(Tag());
    const auto add = [&](const uint32_t* users) HWY_ATTR {
      for (size_t i = 0; i < std::size(clashes); ++i)
        clashes[i] = hn::Or(clashes[i], Load(users + i * kLanes));
    };
    for (const uint8_t square : layers_.SquaresOf(layer)) add(board_.UsersOfSquare(square));
    for (uint32_t misses = layers_.MissesOf(layer) & board_.tight_diagonals(); misses != 0;
         misses &= misses - 1)
      add(board_.UsersOfDiagonal(std::countr_zero(misses)));
    for (size_t i = 0; i < std::size(clashes); ++i)
      hn::Store(hn::Not(clashes[i]), Tag(), row.words + i * kLanes);
  }

  HWY_NOINLINE void Expand(size_t depth, size_t children) {
    NQUEENS_ASSERT(depth < kDeepest);
    if (!budget_.Spend(tree::kFrozenNodeEffort * static_cast<tree::Effort>(children))) return;
    Batch& parents = batches_[depth];
    Batch& batch = batches_[depth + 1];
    if (depth >= kFirstSiftedDepth) children = DropDead(parents, children);
    for (size_t first = 0; first < children; first += kBatchSize) {
      const size_t size = std::min(kBatchSize, children - first);
      batch.origins = parents.children + first;
      uint32_t rarest[kBatchSize];
      for (size_t i = 0; i < size; ++i)
        rarest[i] = MakeState(ParentOf(parents, batch.origins[i]), RowOf(batch.origins[i]),
                              batch.states[i]);
      if (const size_t next = ListChildren(depth + 1, {rarest, size}); next > 0)
        Expand(depth + 1, next);
    }
  }

  // Keeps the children in which no lane has only its flag, and returns their number.
  size_t DropDead(Batch& parents, size_t children) const {
    size_t kept = 0;
    for (size_t first = 0; first < children; first += kBatchSize) {
      const size_t size = std::min(kBatchSize, children - first);
      uint32_t lives[kBatchSize];
      for (size_t i = 0; i < size; ++i) {
        const uint32_t* const parent = ParentOf(parents, parents.children[first + i]);
        const uint32_t* const row = RowOf(parents.children[first + i]);
        Words least;
        for (size_t lane = 0; lane < kFrozen; lane += kLanes) {
          Words any = hn::Xor(
              hn::And(Load(parent + kLastWord + lane), Load(row + kLastWord + lane)), All(kFlag));
          for (size_t at = lane; at < kLastWord; at += kFrozen)
            any = hn::OrAnd(any, Load(parent + at), Load(row + at));
          least = lane == 0 ? any : hn::Min(least, any);
        }
        lives[i] = hn::AllFalse(Tag(), hn::Eq(least, hn::Zero(Tag()))) ? 1 : 0;
      }
      for (size_t i = 0; i < size; i += kLanes) {
        const Packer<Tag> alive(
            hn::And(hn::FirstN(Tag(), size - i), hn::Eq(Load(lives + i), All(1))));
        alive.Store(Load(parents.children + first + i), parents.children + kept);
        kept += alive.count();
      }
    }
    return kept;
  }

  // Returns its rarest lane, plus kFrozen times that lane's slots. That wraps around in a covered
  // lane, which so is the last choice.
  static HWY_INLINE uint32_t MakeState(const uint32_t* parent, const uint32_t* row, State& state) {
    // Without a population count for words, those of the bytes are added up first.
    constexpr bool kCountsWords = HWY_TARGET == HWY_AVX3_DL;
    using Counts = std::conditional_t<kCountsWords, Tag, hn::Repartition<uint8_t, Tag>>;
    Words least;
    for (size_t lane = 0; lane < kFrozen; lane += kLanes) {
      auto counts = hn::Zero(Counts());
      for (size_t at = lane; at < kStateWords; at += kFrozen) {
        const Words words = hn::And(Load(parent + at), Load(row + at));
        hn::Store(words, Tag(), state.words + at);
        counts = hn::Add(counts, hn::PopulationCount(hn::BitCast(Counts(), words)));
      }
      Words bits = hn::BitCast(Tag(), counts);
      if constexpr (!kCountsWords) {
        bits = hn::Add(bits, hn::ShiftRight<8>(bits));
        bits = hn::And(bits, All(0x00FF00FF));
        bits = hn::And(hn::Add(bits, hn::ShiftRight<16>(bits)), All(0xFFFF));
      }
      const Words keys =
          hn::Add(hn::ShiftLeft<4>(bits), hn::Iota(Tag(), static_cast<uint32_t>(lane - kFrozen)));
      least = lane == 0 ? keys : hn::Min(least, keys);
    }
    return hn::GetLane(hn::MinOfLanes(Tag(), least));
  }

  // A child for each slot in each state's rarest lane. Returns their number.
  size_t ListChildren(size_t depth, std::span<const uint32_t> rarest) {
    Batch& batch = batches_[depth];
    uint32_t slots[kWords][kBatchSize];
    for (size_t i = 0; i < rarest.size(); ++i) {
      for (size_t word = 0; word < kWords; ++word)
        slots[word][i] = batch.states[i].words[word * kFrozen + rarest[i] % kFrozen];
      if (HWY_UNLIKELY(rarest[i] >= kFlag)) VisitCover(depth, i);
    }
    // The words that have slots left, each with the child of its lowest bit.
    uint32_t words[kWords * kBatchSize + kFrozen];
    Child firsts[kWords * kBatchSize + kFrozen];
    size_t waiting = 0;
    const auto queue = [&](hn::Mask<Tag> exists, Words some, Words first) HWY_ATTR {
      const Packer<Tag> left(hn::And(exists, hn::Ne(some, hn::Zero(Tag()))));
      left.Store(some, words + waiting);
      left.Store(first, firsts + waiting);
      waiting += left.count();
    };
    for (size_t i = 0; i < rarest.size(); i += kLanes) {
      const Words lanes = hn::And(Load(rarest.data() + i), All(kFrozen - 1));
      const Words first = hn::Or(hn::ShiftLeft<kParentShift>(hn::Iota(Tag(), i)),
                                 hn::ShiftLeft<std::countr_zero(kLanePitch)>(lanes));
      for (uint32_t word = 0; word < kWords; ++word) {
        const Words some = hn::AndNot(All(word + 1 == kWords ? kFlag : 0), Load(slots[word] + i));
        queue(hn::FirstN(Tag(), rarest.size() - i), some, hn::Add(first, All(32 * word)));
      }
    }
    // Each round turns one bit of every word into a child.
    size_t children = 0;
    while (const size_t round = std::exchange(waiting, 0)) {
      for (size_t i = 0; i < round; i += kLanes) {
        const Words some = Load(words + i);
        const Words first = Load(firsts + i);
        const Words rest = hn::And(some, hn::Sub(some, All(1)));
        hn::StoreU(hn::Add(first, IndexOfBit(hn::Xor(some, rest))), Tag(),
                   batch.children + children + i);
        queue(hn::FirstN(Tag(), round - i), rest, first);
      }
      children += round;
    }
    return children;
  }

  // It is the exponent of the bit as a float.
  static HWY_INLINE Words IndexOfBit(Words bit) {
    const auto number =
        hn::ConvertTo(hn::Rebind<float, Tag>(), hn::BitCast(hn::RebindToSigned<Tag>(), bit));
    return hn::Sub(hn::And(hn::ShiftRight<23>(hn::BitCast(Tag(), number)), All(0xFF)), All(127));
  }

  HWY_NOINLINE void VisitCover(size_t depth, size_t state) const {
    std::array<stack::LayerId, kDeepest> cover;
    for (size_t above = depth; above > 0; --above) {
      const Child origin = batches_[above].origins[state];
      cover[above - 1] = board_.members()[MemberOf(origin)];
      state = origin >> kParentShift;
    }
    visit_({cover.data(), depth});
  }

  const stack::Layers& layers_;
  const stack::FrozenBoard& board_;
  tree::Budget& budget_;
  CoverVisitor visit_;
  Batch* batches_ = nullptr;  // By depth below the frozen node.
  State* rows_ = nullptr;     // By member.
};

template <size_t kWords = stack::FrozenBoard::kFewestWords>
void VisitFrozenCovers(const stack::Layers& layers, const stack::FrozenBoard& board,
                       Scratch<uint32_t>& memory, tree::Budget& budget, CoverVisitor visit) {
  if (board.words() == kWords)
    return FrozenSearch<kWords>(layers, board, budget, visit).Run(memory);
  if constexpr (kWords < stack::FrozenBoard::kMostWords)
    VisitFrozenCovers<kWords + 1>(layers, board, memory, budget, visit);
}

}  // namespace nqueens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
