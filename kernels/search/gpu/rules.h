// Device code for one lane: what DoubleSweep and DoubleSweep-light do after a move.
//
// `Settle` places the queens that are forced, and leaves the node with the moves of its next row:
// none if it is dead or solved. It tells `note(turn, queen)` of each queen.
#pragma once

#include "kernels/search/gpu/arguments.h"
#include "kernels/simt/warp.h"

namespace nqueens::search::gpu {
inline namespace NQUEENS_SIMT_TARGET {

// All threads of the block must call it. Different turns lie in different banks.
NQUEENS_DEVICE void LoadRowTable(simt::Global<Row> rows) {
  for (uint32_t turn = simt::ThreadInBlock(); turn < rows.size; turn += simt::BlockSize()) {
    simt::StoreShared(turn, simt::At(rows, turn).allowed);
    simt::StoreShared(kMaxRows + 1 + turn, simt::At(rows, turn).index);
  }
  simt::SyncBlock();
}

NQUEENS_DEVICE uint32_t RowOf(uint32_t turn) { return simt::LoadShared(kMaxRows + 1 + turn); }
NQUEENS_DEVICE uint32_t NextTurn(const Node& node) { return simt::BitWidth(node.turns); }

NQUEENS_DEVICE uint32_t OpenSquares(const Node& node, uint32_t turn) {
  const uint32_t row = RowOf(turn) % kMaxRows;
  const auto diagonals = static_cast<uint32_t>(node.rising >> row | node.falling >> (row ^ 31));
  return simt::LoadShared(turn) & ~(node.columns | diagonals);
}

NQUEENS_DEVICE void Place(Node& node, uint32_t turn, uint32_t queen) {
  const uint32_t row = RowOf(turn) % kMaxRows;
  node.columns |= queen;
  node.rising |= uint64_t{queen} << row;
  node.falling |= uint64_t{queen} << (row ^ 31);
  node.turns ^= 1U << (turn - 1) % kMaxRows;
}

struct LightRules {
  // A warp waits for its longest sweep, so a step sweeps one row; a further forced row is simply
  // the next step's move, which pushes no frame.
  template <typename Note>
  static NQUEENS_DEVICE void Settle(Node& node, Note note) {
    const uint32_t turn = NextTurn(node);
    node.moves = OpenSquares(node, turn);
    if (simt::PopCount(node.moves) == 1) {
      note(turn, node.moves);
      Place(node, turn, node.moves);
      node.moves = OpenSquares(node, NextTurn(node));
    }
  }
};

struct FullRules {
  // Sweeps the whole board until a sweep forces nothing.
  template <typename Note>
  static NQUEENS_DEVICE void Settle(Node& node, Note note) {
    node.moves = 0;
    for (uint32_t before = ~node.turns; before != node.turns;) {
      before = node.turns;
      uint32_t reachable = 0;
      for (uint32_t ahead = before; ahead != 0;) {
        const uint32_t turn = simt::BitWidth(ahead);
        ahead ^= 1U << (turn - 1);
        const uint32_t open = OpenSquares(node, turn);
        if (open == 0) return;
        reachable |= open;
        if (simt::PopCount(open) > 1) continue;
        note(turn, open);
        Place(node, turn, open);
      }
      const bool has_dead_column = simt::PopCount(reachable) < simt::PopCount(before);
      if (has_dead_column) return;
    }
    node.moves = OpenSquares(node, NextTurn(node));
  }
};

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::search::gpu
