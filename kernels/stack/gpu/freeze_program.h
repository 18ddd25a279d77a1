// Device code: a warp lists a node's candidates, chooses its frozen squares, and deals the slots.
// All its threads make every call together.
#pragma once

#include "kernels/stack/gpu/footprints.h"

namespace nqueens::stack::gpu {
inline namespace NQUEENS_SIMT_TARGET {

class Freezer {
 public:
  NQUEENS_DEVICE Freezer(const Arguments& arguments, uint32_t node)
      : arguments_(arguments), node_(node), board_(simt::At(arguments.boards, node)) {}

  NQUEENS_DEVICE void Run() {
    ListCandidates();
    const uint32_t most_users = ChooseSquares();
    const bool is_frozen = most_users > 0 && most_users < kMostSlotsOfLane;
    if (is_frozen) DealSlots();
    if (simt::Lane() != 0) return;
    board_.lines = is_frozen ? most_users / kSlotsOfLine + 1 : 0;
    if (most_users >= kMostSlotsOfLane) simt::Store(arguments_.marks, node_, 1U);
  }

 private:
  // A key has a square's users, and below them the square. This one is of no choice.
  static constexpr uint32_t kUserShift = 8;
  static constexpr uint32_t kNoKey = UINT32_MAX;

  NQUEENS_DEVICE void ListCandidates() {
    const Node node = simt::At(arguments_.nodes, node_);
    const Parent parent = simt::At(arguments_.parents, node.parent);
    const FootprintWords taken = With(parent.taken, simt::At(arguments_.footprints, node.layer));
    NQUEENS_ROLLED
    for (uint32_t first = parent.begin; first < parent.end; first += simt::kWarpSize) {
      const uint32_t at = first + simt::Lane();
      const ShortId layer = simt::At(arguments_.inherited, simt::Min(at, parent.end - 1));
      const bool fits = Admits(taken, simt::At(arguments_.footprints, layer)) && at < parent.end;
      const simt::LaneMask fitting = simt::Ballot(simt::kAllLanes, fits);
      if (fits)
        simt::Store(arguments_.fitting, FirstOfList() + size_ + simt::RankIn(fitting), layer);
      size_ += simt::PopCount(fitting);
    }
    simt::SyncWarp(simt::kAllLanes);
    NQUEENS_UNROLLED
    for (uint32_t word = 0; word < kSquareWords; ++word) {
      const bool is_taken = (taken.squares[word] >> simt::Lane() & 1) != 0;
      keys_.words[word] = is_taken ? kNoKey : word * simt::kWarpSize + simt::Lane();
    }
    // A nibble may reach 7.
    const bool is_tight = simt::Lane() < 16 && (taken.misses >> simt::Lane() % 16 * 4 & 15) == 6;
    const uint32_t tight_diagonals = simt::Ballot(simt::kAllLanes, is_tight);
    if (simt::Lane() != 0) return;
    board_.taken = taken;
    board_.tight_diagonals = tight_diagonals;
    board_.candidates = size_;
  }

  NQUEENS_DEVICE uint32_t FirstOfList() const { return node_ * arguments_.list_pitch; }

  // Visits the candidates, one for each thread at a time, with their users. At the end of the list
  // some threads have none.
  template <typename Visit>
  NQUEENS_DEVICE void ForEachCandidate(const Visit& visit) const {
    NQUEENS_ROLLED
    for (uint32_t first = 0; first < size_; first += simt::kWarpSize) {
      const bool exists = first + simt::Lane() < size_;
      ShortId layer = 0;
      FootprintWords footprint = {};
      if (exists) {
        layer = simt::At(arguments_.fitting, FirstOfList() + first + simt::Lane());
        footprint = simt::At(arguments_.footprints, layer);
      }
      visit(exists, layer, BySquare::UsersIn(footprint));
    }
  }

  // Returns the users of the commonest; 0 if the node is dead, and a huge number if too few squares
  // are free.
  NQUEENS_DEVICE uint32_t ChooseSquares() {
    const auto add_users = [&](const BySquare& users, uint32_t among, uint32_t step) {
      NQUEENS_UNROLLED
      for (uint32_t word = 0; word < kSquareWords; ++word) {
        if (keys_.words[word] != kNoKey)
          keys_.words[word] += step * simt::PopCount(users.words[word] & among);
      }
    };
    ForEachCandidate([&](bool, ShortId, const BySquare& users) {
      add_users(users, simt::kAllLanes, 1U << kUserShift);
    });
    const uint32_t pivot = TakeRarest(kPivotLane);
    if (pivot >> kUserShift == 0 || pivot == kNoKey) return pivot >> kUserShift;
    ForEachCandidate([&](bool, ShortId, const BySquare& users) {
      add_users(users, users.Of(pivot % (1U << kUserShift)), 0 - (1U << kUserShift));
    });
    uint32_t commonest = 0;
    NQUEENS_ROLLED
    for (uint32_t lane = 0; lane < kFrozen; ++lane) commonest = TakeRarest(lane);
    return (commonest < pivot ? pivot : commonest) >> kUserShift;
  }

  // Gives a lane the rarest square that is left, and returns its key.
  NQUEENS_DEVICE uint32_t TakeRarest(uint32_t lane) {
    uint32_t rarest = kNoKey;
    NQUEENS_UNROLLED
    for (const uint32_t key : keys_.words) rarest = simt::Min(rarest, key);
    rarest = simt::Common(simt::MinAmong<simt::kWarpSize>(rarest), 0);
    NQUEENS_UNROLLED
    for (uint32_t& key : keys_.words) key = key == rarest ? kNoKey : key;
    const uint32_t begin = slots_;
    slots_ += 1 + (rarest >> kUserShift);
    if (simt::Lane() == lane) lane_ = {rarest % (1U << kUserShift), begin, slots_};
    return rarest;
  }

  // Each lane is dealt by the thread of its number.
  NQUEENS_DEVICE void DealSlots() const {
    const uint32_t lane = simt::Lane();
    const simt::Global<ShortId> layers = simt::From(arguments_.layer_of_slot, node_ * kMostSlots);
    uint32_t slot = lane_.begin;
    // A flag's row is made like any other, and never used.
    if (lane <= kPivotLane) simt::Store(layers, slot++, ShortId{0});
    uint32_t members = 0;
    uint32_t others = 0;
    ForEachCandidate([&](bool exists, ShortId layer, const BySquare& users) {
      uint32_t own = users.Of(lane_.square);
      const uint32_t of_pivot = simt::Shuffle(simt::kAllLanes, own, kPivotLane);
      own = lane < kFrozen ? own & ~of_pivot : lane == kPivotLane ? own : 0;
      const simt::LaneMask joining = simt::WarpOr(own);
      const uint32_t place = (joining >> lane & 1) != 0
                                 ? members + simt::RankIn(joining)
                                 : size_ - 1 - others - simt::RankIn(~joining);
      if (exists) simt::Store(arguments_.candidates, FirstOfList() + place, layer);
      NQUEENS_ROLLED
      while (simt::Ballot(simt::kAllLanes, own != 0) != 0) {
        const uint32_t user = simt::Shuffle(simt::kAllLanes, layer, simt::BitWidth(own) - 1);
        if (own == 0) continue;
        simt::Store(layers, slot++, static_cast<ShortId>(user));
        own ^= 1U << simt::TopIndex(own);
      }
      members += simt::PopCount(joining);
      others += simt::PopCount(~joining);
    });
    if (lane <= kPivotLane) board_.lanes[lane] = lane_;
    if (lane == 0) board_.members = members;
  }

  const Arguments& arguments_;
  uint32_t node_;
  Board& board_;
  uint32_t size_ = 0;  // Of the candidates.
  BySquare keys_ = {};
  uint32_t slots_ = 0;
  Board::Lane lane_ = {};  // The one that has this thread's number.
};

NQUEENS_DEVICE void Freeze(const Arguments& arguments) {
  const uint32_t node = simt::WarpInGrid();
  if (node < arguments.nodes.size) Freezer(arguments, node).Run();
}

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::stack::gpu
