// Device code: a warp of lanes that each search one state, and refill from the pool.
#pragma once

#include "kernels/search/gpu/rules.h"

namespace nqueens::search::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// A lane's nodes that have moves left, so that backtracking is one pop. Lanes are interleaved word
// by word, so no two meet in a bank.
class Stack {
 public:
  NQUEENS_DEVICE explicit Stack(uint32_t capacity)
      : bottom_(kRowTableWords + simt::ThreadInBlock() / simt::kWarpSize * capacity * kStride +
                simt::Lane()),
        top_(bottom_) {}

  NQUEENS_DEVICE bool empty() const { return top_ == bottom_; }
  NQUEENS_DEVICE uint32_t size() const { return (top_ - bottom_) / kStride; }
  NQUEENS_DEVICE Node Frame(uint32_t index) const { return Read(bottom_ + index * kStride); }
  NQUEENS_DEVICE Node Pop() { return Read(top_ -= kStride); }

  NQUEENS_DEVICE void Push(const Node& node) {
    const uint32_t words[kFrameWords] = {static_cast<uint32_t>(node.rising),
                                         static_cast<uint32_t>(node.rising >> 32),
                                         static_cast<uint32_t>(node.falling),
                                         static_cast<uint32_t>(node.falling >> 32),
                                         node.columns,
                                         node.turns,
                                         node.moves};
    for (uint32_t i = 0; i < kFrameWords; ++i) {
      simt::StoreShared(top_ + i * simt::kWarpSize, words[i]);
    }
    top_ += kStride;
  }

 private:
  static constexpr uint32_t kStride = kFrameWords * simt::kWarpSize;

  static NQUEENS_DEVICE Node Read(uint32_t at) {
    const auto word = [at](uint32_t i) { return simt::LoadShared(at + i * simt::kWarpSize); };
    return {word(0) | uint64_t{word(1)} << 32, word(2) | uint64_t{word(3)} << 32, word(4), word(5),
            word(6)};
  }

  uint32_t bottom_;
  uint32_t top_;
};

// One lane's search. Its methods involve no other lane.
template <typename Rules>
class Searcher {
 public:
  // Goes on from where the last launch ended.
  NQUEENS_DEVICE explicit Searcher(const Arguments& arguments)
      : arguments_(arguments), stack_(arguments.saved_frames.size / arguments.records.size) {
    NQUEENS_ROLLED
    for (uint32_t frame = 0; frame < Record().frames; ++frame) stack_.Push(SavedFrame(frame));
    if (stack_.empty()) return;
    node_ = stack_.Pop();
    weight_ = simt::At(arguments_.pool, Record().state).weight;
  }

  NQUEENS_DEVICE bool is_busy() const { return node_.moves != 0; }
  NQUEENS_DEVICE uint32_t solutions() const { return solutions_; }

  NQUEENS_DEVICE void Take(uint32_t state) {
    Record().state = state;
    node_ = simt::At(arguments_.pool, state).root;
    weight_ = simt::At(arguments_.pool, state).weight;
    Settle();
  }

  NQUEENS_DEVICE void Step() {
    const uint32_t queen = simt::LowestBit(node_.moves);
    node_.moves ^= queen;
    if (node_.moves != 0) {
      stack_.Push(node_);
    }
    Place(node_, NextTurn(node_), queen);
    Settle();
    if (node_.moves == 0 && !stack_.empty()) {
      node_ = stack_.Pop();
    }
  }

  // Keeps the search on the device, for the next launch.
  NQUEENS_DEVICE void Suspend() {
    if (is_busy()) stack_.Push(node_);
    Record().frames = stack_.size();
    NQUEENS_ROLLED
    for (uint32_t frame = 0; frame < stack_.size(); ++frame)
      SavedFrame(frame) = stack_.Frame(frame);
  }

  // Gives the search back to the host. The stack lacks the queens, so it replays them from the
  // root: at each row the lane made the last move that no frame still holds.
  NQUEENS_DEVICE void WriteBack() {
    LaneRecord& record = Record();
    record.frames = 0;
    if (!is_busy()) return;
    const auto note = [&record](uint32_t turn, uint32_t queen) {
      record.cursor[(turn - 1) % kMaxRows] = static_cast<uint8_t>(simt::TopIndex(queen));
    };
    Node node = simt::At(arguments_.pool, record.state).root;
    Rules::Settle(node, note);
    NQUEENS_ROLLED
    for (uint32_t frame = 0; node.turns != node_.turns;) {
      if (frame < stack_.size() && stack_.Frame(frame).turns == node.turns) {
        node.moves ^= stack_.Frame(frame++).moves;
      }
      const uint32_t queen = 1U << simt::TopIndex(node.moves) % kMaxRows;
      note(NextTurn(node), queen);
      Place(node, NextTurn(node), queen);
      Rules::Settle(node, note);
    }
    record.cursor_turn = NextTurn(node_);
    note(record.cursor_turn, simt::LowestBit(node_.moves));
  }

 private:
  NQUEENS_DEVICE LaneRecord& Record() const {
    return simt::At(arguments_.records, simt::ThreadInGrid());
  }
  NQUEENS_DEVICE Node& SavedFrame(uint32_t frame) const {
    return simt::At(arguments_.saved_frames,
                    frame * arguments_.records.size + simt::ThreadInGrid());
  }

  NQUEENS_DEVICE void Settle() {
    Rules::Settle(node_, [](uint32_t /*turn*/, uint32_t /*queen*/) {});
    if (node_.turns == 0) solutions_ += weight_;
  }

  const Arguments& arguments_;
  Stack stack_;
  Node node_ = {};
  uint32_t weight_ = 0;
  uint32_t solutions_ = 0;  // The host bounds a launch's steps, so that this cannot wrap.
};

template <typename Rules>
NQUEENS_DEVICE void Search(const Arguments& arguments) {
  LoadRowTable(arguments.rows);
  Searcher<Rules> searcher(arguments);
  bool is_dry = false;
  bool leaves = false;
  uint32_t thin_steps = 0;
  uint32_t busy_steps = 0;
  uint32_t step = 0;
  NQUEENS_ROLLED
  for (; step < arguments.steps; ++step) {
    const simt::LaneMask idle = simt::Ballot(simt::kAllLanes, !searcher.is_busy());
    if (idle != 0) {
      const uint32_t idlers = simt::PopCount(idle);
      if (is_dry) {
        if (simt::kWarpSize - idlers < arguments.thin) ++thin_steps;
        leaves = idle == simt::kAllLanes || thin_steps > arguments.patience;
        if (leaves) break;
      } else if (idlers >= arguments.idle_lanes_to_refill) {
        const uint32_t first = simt::WarpFetchAdd(arguments.counters, kStatesTaken, idlers);
        const uint32_t state = first + simt::RankIn(idle);
        if (!searcher.is_busy() && state < arguments.pool.size) searcher.Take(state);
        is_dry = first + idlers >= arguments.pool.size;
      }
    }
    if (!searcher.is_busy()) continue;
    searcher.Step();
    ++busy_steps;
  }
  if (leaves) {
    searcher.WriteBack();
  } else {
    searcher.Suspend();
    simt::WarpFetchAdd(arguments.counters, kWarpsUnfinished, 1);
  }
  simt::AddToTotal(arguments.totals, kSolutions, searcher.solutions());
  simt::AddToTotal(arguments.totals, kBusySteps, busy_steps);
  simt::AddToTotal(arguments.totals, kSteps, step);
}

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::search::gpu
