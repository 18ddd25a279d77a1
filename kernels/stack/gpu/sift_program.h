// Device code: a warp covers the frozen squares in every way that has one layer through the pivot.
// Its four teams share out that layer's children, and each backtracks alone, but in step with the
// others: every turn of the loop makes one node for each. All threads make every call together.
#pragma once

#include "kernels/stack/gpu/footprints.h"

namespace nqueens::stack::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// A slot's number, and above it how many layers lie between it and the pivot's.
using Child = uint32_t;
inline constexpr uint32_t kDepthShift = 16;

// The children of a node that have not been tried. Each thread of a team has one word of them.
struct Fork {
  uint32_t slots = 0;
  Child first = 0;
};

template <uint32_t kLines>
class Sifter {
 public:
  NQUEENS_DEVICE Sifter(const Arguments& arguments, uint32_t node, uint32_t pivot_slot)
      : arguments_(arguments),
        node_(node),
        rows_(simt::From(arguments.rows, node * kRowsPitch + own_)),
        begin_(simt::At(arguments.boards, node).lanes[simt::Lane() % kFrozen].begin),
        pivot_slot_(pivot_slot) {}

  NQUEENS_DEVICE void Run() {
    const State top = RowOf(pivot_slot_);
    // One layer cannot cover all frozen squares.
    const Key top_key = simt::Common(RarestIn(top), 0);
    Fork top_fork = Keep(top, top_key, top_, 0, team_ == 0);
    top_fork.slots = simt::Shuffle(simt::kAllLanes, top_fork.slots, own_);
    NQUEENS_ROLLED
    for (uint32_t unshared = top_key / kFrozen;;) {
      // A team without work makes the pivot's child again, and drops it.
      bool is_busy = forks_ > 0;
      const Child next = Take(fork_[0]);
      Child child = is_busy ? next : pivot_slot_;
      const uint32_t parent = is_busy ? bottom_ + (forks_ - 1) * kQuads : top_;
      simt::LaneMask idle = simt::Ballot(simt::kAllLanes, !is_busy) & kFirstThreads;
      if (idle == kFirstThreads && unshared == 0) return;
      NQUEENS_ROLLED
      for (; idle != 0 && unshared > 0; --unshared, idle &= idle - 1) {
        const Child shared = Take(top_fork);
        if (simt::LowestBit(idle) != 1U << team_) continue;
        child = shared;
        is_busy = true;
      }
      Step(parent, child, is_busy);
    }
  }

 private:
  // A lane's number, plus kFrozen times its slots. That wraps around in a covered lane, which so is
  // the last choice.
  using Key = uint32_t;
  static constexpr Key kCovered = 1U << 31;
  static constexpr uint32_t kQuads = kLines * kTeamSize;
  static constexpr simt::LaneMask kFirstThreads = 0x01010101;

  // One thread's part.
  struct State {
    simt::WordQuad lines[kLines];
  };

  NQUEENS_DEVICE simt::LaneMask InTeam(bool vote) const {
    return simt::Ballot(simt::kAllLanes, vote) & 0xFFU << team_;
  }

  NQUEENS_DEVICE State RowOf(uint32_t slot) const {
    const simt::Global<simt::WordQuad> row = simt::From(rows_, slot * kQuads);
    State state;
    NQUEENS_UNROLLED
    for (uint32_t line = 0; line < kLines; ++line)
      state.lines[line] = simt::At(row, line * kTeamSize);
    return state;
  }

  NQUEENS_DEVICE Key RarestIn(const State& state) const {
    uint32_t bits[2] = {};
    NQUEENS_UNROLLED
    for (const simt::WordQuad& quad : state.lines) {
      NQUEENS_UNROLLED
      for (uint32_t i = 0; i < 4; ++i) bits[i % 2] += simt::PopCount(quad.words[i]);
    }
    const Key key = simt::Min(bits[0] * kFrozen - kFrozen, bits[1] * kFrozen - kFrozen + 1);
    return simt::MinAmong<kTeamSize>(key + 2 * own_);
  }

  // The result means nothing if the team's fork is empty.
  NQUEENS_DEVICE Child Take(Fork& fork) const {
    const uint32_t holder = simt::BitWidth(InTeam(fork.slots != 0)) - 1;
    const uint32_t bit = (simt::BitWidth(fork.slots) - 1) % 32;
    if (simt::Lane() == holder) fork.slots ^= 1U << bit;
    return simt::Shuffle(simt::kAllLanes, fork.first + bit, holder);
  }

  // Teams that want to put a state at a quad of shared memory do, and get its fork.
  NQUEENS_DEVICE Fork Keep(const State& state, Key key, uint32_t at, uint32_t depth,
                           bool is_wanted) const {
    simt::SyncWarp(simt::kAllLanes);
    NQUEENS_UNROLLED
    for (uint32_t line = 0; line < kLines; ++line) {
      if (is_wanted) simt::StoreSharedQuad(at + line * kTeamSize + own_, state.lines[line]);
    }
    simt::SyncWarp(simt::kAllLanes);
    const uint32_t lane = key % kFrozen;
    Fork fork = {0,
                 (depth << kDepthShift) + simt::Shuffle(simt::kAllLanes, begin_, key) + 32 * own_};
    if (is_wanted && own_ < 2 * kLines) {
      const uint32_t quad = at + own_ / 2 * kTeamSize + lane / 2;
      fork.slots = simt::LoadShared(4 * quad + own_ % 2 * 2 + lane % 2) & ~(own_ == 0 ? 1U : 0U);
    }
    return fork;
  }

  // A last child takes its parent's place, so only nodes with children left take room. One that
  // finds no room is examined as it is.
  NQUEENS_DEVICE void Step(uint32_t parent, Child child, bool is_busy) {
    State state = RowOf(child % (1U << kDepthShift));
    const uint32_t depth = child >> kDepthShift;
    if (own_ == depth) path_ = child % (1U << kDepthShift);
    if (InTeam(fork_[0].slots != 0) == 0 && forks_ > 0) {
      NQUEENS_UNROLLED
      for (uint32_t i = 0; i + 1 < kMostForks; ++i) fork_[i] = fork_[i + 1];
      fork_[kMostForks - 1].slots = 0;
      --forks_;
    }
    NQUEENS_UNROLLED
    for (uint32_t line = 0; line < kLines; ++line) {
      const simt::WordQuad quad = simt::LoadSharedQuad(parent + line * kTeamSize + own_);
      NQUEENS_UNROLLED
      for (uint32_t i = 0; i < 4; ++i) state.lines[line].words[i] &= quad.words[i];
    }
    const Key key = RarestIn(state);
    const bool is_alive = is_busy && key >= kFrozen;
    const bool goes_on = is_alive && key < kCovered && forks_ < kMostForks && depth + 1 < kTeamSize;
    const Fork fork = Keep(state, key, bottom_ + forks_ * kQuads, depth + 1, goes_on);
    if (goes_on) {
      NQUEENS_UNROLLED
      for (uint32_t i = kMostForks - 1; i > 0; --i) fork_[i] = fork_[i - 1];
      fork_[0] = fork;
      ++forks_;
    }
    NQUEENS_ROLLED
    for (simt::LaneMask ends = simt::Ballot(simt::kAllLanes, is_alive && !goes_on); ends != 0;) {
      const uint32_t team = simt::TopIndex(ends) + 1 - kTeamSize;
      ends ^= 0xFFU << team;
      Examine(team, simt::Common(depth, team) + 1, simt::Common(key, team) >= kCovered);
    }
  }

  // Marks the node if the candidates that fit beside a team's path leave no square out. Once the
  // frozen squares are covered, no member fits.
  NQUEENS_DEVICE void Examine(uint32_t team, uint32_t length, bool is_covered) const {
    const Board& board = simt::At(arguments_.boards, node_);
    const auto footprint_at = [&](simt::Global<ShortId> layers, uint32_t index) -> FootprintWords {
      return simt::At(arguments_.footprints, simt::At(layers, index));
    };
    const simt::Global<ShortId> slots = simt::From(arguments_.layer_of_slot, node_ * kMostSlots);
    FootprintWords taken = With(board.taken, footprint_at(slots, pivot_slot_));
    NQUEENS_ROLLED
    for (uint32_t depth = 0; depth < length; ++depth) {
      const FootprintWords layer = footprint_at(slots, simt::Common(path_, team + depth));
      if (!Admits(taken, layer)) return;
      taken = With(taken, layer);
    }
    FootprintWords reached = taken;
    NQUEENS_ROLLED
    for (uint32_t first = is_covered ? board.members : 0; first < board.candidates;
         first += simt::kWarpSize) {
      const FootprintWords layer = footprint_at(
          arguments_.candidates,
          node_ * arguments_.list_pitch + simt::Min(first + simt::Lane(), board.candidates - 1));
      if (Admits(taken, layer)) reached = With(reached, layer);
    }
    uint32_t left_out = 0;
    NQUEENS_UNROLLED
    for (const uint32_t word : reached.squares) left_out |= ~simt::WarpOr(word);
    if (left_out == 0 && simt::Lane() == 0) simt::Add(arguments_.marks, node_, 1);
  }

  const Arguments& arguments_;
  uint32_t node_;
  uint32_t own_ = simt::Lane() % kTeamSize;  // This thread's number in its team.
  uint32_t team_ = simt::Lane() - own_;      // That team's first thread.
  // Quads of shared memory: the state below the pivot's layer, and the first of the team's own.
  uint32_t top_ = simt::WarpInBlock() * (kSiftWords / 4);
  uint32_t bottom_ = top_ + kQuads + team_ / kTeamSize * kMostForks * kQuads;
  simt::Global<simt::WordQuad> rows_;
  uint32_t begin_;  // Of the slots of the lane that has this thread's number, modulo kFrozen.
  uint32_t pivot_slot_;
  Fork fork_[kMostForks];  // The deepest first.
  uint32_t forks_ = 0;
  uint32_t path_ = 0;  // The slot at the depth of this thread's number.
};

// Neighboring warps take the same node, so that few nodes' rows are in use, and stay in L2.
NQUEENS_DEVICE void Sift(const Arguments& arguments) {
  const uint32_t warp = simt::WarpInGrid();
  const uint32_t node = warp / arguments.warps_of_node;
  if (node >= arguments.nodes.size) return;
  const Board& board = simt::At(arguments.boards, node);
  if (board.lines == 0) return;
  NQUEENS_ROLLED
  for (uint32_t slot = 1 + warp % arguments.warps_of_node; slot < board.lanes[kPivotLane].end;
       slot += arguments.warps_of_node) {
    static_assert(kMostLines == 4);
    switch (board.lines) {
      case 1:
        Sifter<1>(arguments, node, slot).Run();
        break;
      case 2:
        Sifter<2>(arguments, node, slot).Run();
        break;
      case 3:
        Sifter<3>(arguments, node, slot).Run();
        break;
      default:
        Sifter<4>(arguments, node, slot).Run();
    }
  }
}

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::stack::gpu
