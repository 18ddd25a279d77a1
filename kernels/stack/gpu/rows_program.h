// Device code: a block makes one line of each slot's row. It first notes in shared memory which
// of that line's slots use each square.
#pragma once

#include "kernels/stack/gpu/footprints.h"

namespace nqueens::stack::gpu {
inline namespace NQUEENS_SIMT_TARGET {

class RowMaker {
 public:
  NQUEENS_DEVICE RowMaker(const Arguments& arguments, uint32_t node, uint32_t line)
      : arguments_(arguments), node_(node), line_(line), board_(simt::At(arguments.boards, node)) {}

  NQUEENS_DEVICE void Run() const {
    if (line_ >= board_.lines) return;
    NQUEENS_ROLLED
    for (uint32_t column = simt::WarpInBlock(); column < simt::kWarpSize;
         column += simt::BlockSize() / simt::kWarpSize)
      NoteUsers(column);
    simt::SyncBlock();
    const uint32_t slots = board_.lanes[kFrozen - 1].end;
    const uint32_t lines = board_.lines;
    const uint32_t tight_diagonals = board_.tight_diagonals;
    NQUEENS_ROLLED
    for (uint32_t slot = simt::ThreadInBlock() / kTeamSize; slot < slots;
         slot += simt::BlockSize() / kTeamSize) {
      const uint32_t quad = (slot * lines + line_) * kTeamSize + simt::Lane() % kTeamSize;
      simt::Store(arguments_.rows, node_ * kRowsPitch + quad,
                  RowOf(LayerOf(slot), tight_diagonals));
    }
  }

 private:
  // No board has these squares. Every slot uses the first, and the others stand for diagonals.
  static constexpr uint32_t kAnySquare = 175;
  static constexpr uint32_t kFirstDiagonal = 176;

  NQUEENS_DEVICE ShortId LayerOf(uint32_t slot) const {
    return simt::At(arguments_.layer_of_slot, node_ * kMostSlots + slot);
  }

  // Of one word of the line, with a slot for each thread.
  NQUEENS_DEVICE void NoteUsers(uint32_t column) const {
    const Board::Lane lane = board_.lanes[column / 4 * 2 + column % 2];
    const uint32_t slot = lane.begin + line_ * kSlotsOfLine + column / 2 % 2 * 32 + simt::Lane();
    FootprintWords used = {};
    if (slot == lane.begin) {
      NQUEENS_UNROLLED
      for (uint32_t word = 0; word < kSquareWords; ++word)
        used.squares[word] = word == lane.square / 32 ? 1U << lane.square % 32 : 0;
    } else if (slot < lane.end) {
      const ShortId layer = LayerOf(slot);
      used = simt::At(arguments_.footprints, layer);
      used.squares[kFirstDiagonal / 32] |=
          simt::At(arguments_.square_lists, layer).words[3] >> 16 << kFirstDiagonal % 32;
    }
    if (slot < lane.end) used.squares[kAnySquare / 32] |= 1U << kAnySquare % 32;
    const BySquare users = BySquare::UsersIn(used);
    NQUEENS_UNROLLED
    for (uint32_t word = 0; word < kSquareWords; ++word) {
      simt::StoreShared((word * simt::kWarpSize + simt::Lane()) * kUsersPitch + column,
                        users.words[word]);
    }
  }

  // This thread's quad of it.
  NQUEENS_DEVICE simt::WordQuad RowOf(ShortId layer, uint32_t tight_diagonals) const {
    const auto users_of = [](uint32_t square) {
      return simt::LoadSharedQuad(square * (kUsersPitch / 4) + simt::Lane() % kTeamSize);
    };
    simt::WordQuad row = users_of(kAnySquare);
    const auto leave_out = [&](uint32_t square) {
      const simt::WordQuad users = users_of(square);
      NQUEENS_UNROLLED
      for (uint32_t i = 0; i < 4; ++i) row.words[i] &= ~users.words[i];
    };
    const SquareList list = simt::At(arguments_.square_lists, layer);
    NQUEENS_UNROLLED
    for (uint32_t i = 0; i < kSquaresOfLayer; ++i) leave_out(list.words[i / 4] >> i % 4 * 8 & 0xFF);
    NQUEENS_ROLLED
    for (uint32_t misses = list.words[3] >> 16 & tight_diagonals; misses != 0; misses &= misses - 1)
      leave_out(kFirstDiagonal + simt::TopIndex(simt::LowestBit(misses)));
    return row;
  }

  const Arguments& arguments_;
  uint32_t node_;
  uint32_t line_;
  const Board& board_;
};

NQUEENS_DEVICE void MakeRows(const Arguments& arguments) {
  RowMaker(arguments, simt::BlockIndex() / kMostLines, simt::BlockIndex() % kMostLines).Run();
}

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::stack::gpu
