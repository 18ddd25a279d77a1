// DoubleSweep-light as Pantekis, James and Kullmann describe their program, which is the one that
// has been timed on a card. It only tests the model. Unlike our kernel, it keeps no stack: a thread
// takes its queens back one by one, and the warp waits for its longest retreat and longest sweep.
#include "kernels/simt/warp.h"
#include "tests/bench/gpu_model/published.h"

namespace nqueens::published {

class State {
 public:
  NQUEENS_DEVICE explicit State(uint32_t n) : n_(n), first_(simt::ThreadInBlock() * kStateWords) {
    for (uint32_t word = 0; word < kQueens; ++word) simt::StoreShared(first_ + word, 0);
  }

  NQUEENS_DEVICE bool IsSolved() const { return Word(kRow) == n_; }

  NQUEENS_DEVICE void Place(uint32_t column) {
    const uint32_t row = Word(kRow);
    simt::StoreShared(first_ + kQueens + row, column);
    Toggle(row, column);
    simt::StoreShared(first_ + kRow, row + 1);
  }

  // Places the next queen that has not been tried. False if there is none.
  NQUEENS_DEVICE bool Advance() {
    uint32_t open = Open();
    NQUEENS_ROLLED
    while (open == 0 && Word(kRow) > kLockedRows) {
      const uint32_t row = Word(kRow) - 1;
      const uint32_t column = Word(kQueens + row);
      Toggle(row, column);
      simt::StoreShared(first_ + kRow, row);
      open = Open() & ~1U << column;
    }
    if (open != 0) Place(simt::TopIndex(simt::LowestBit(open)));
    return open != 0;
  }

  NQUEENS_DEVICE void Sweep() {
    NQUEENS_ROLLED
    for (uint32_t open = Open(); simt::PopCount(open) == 1; open = Open())
      Place(simt::TopIndex(open));
  }

 private:
  NQUEENS_DEVICE uint32_t Word(uint32_t word) const { return simt::LoadShared(first_ + word); }

  NQUEENS_DEVICE uint64_t Mask(StateWord word) const {
    const simt::WordPair halves = simt::LoadSharedPair((first_ + word) / 2);
    return halves.first | uint64_t{halves.second} << 32;
  }

  NQUEENS_DEVICE void ToggleBit(StateWord word, uint32_t bit) {
    const uint64_t mask = Mask(word) ^ uint64_t { 1 } << bit;
    simt::StoreSharedPair((first_ + word) / 2,
                          {static_cast<uint32_t>(mask), static_cast<uint32_t>(mask >> 32)});
  }

  NQUEENS_DEVICE void Toggle(uint32_t row, uint32_t column) {
    ToggleBit(kRising, row + column);
    ToggleBit(kFalling, n_ - row + column);
    simt::StoreShared(first_ + kColumns, Word(kColumns) ^ 1U << column);
  }

  NQUEENS_DEVICE uint32_t Open() const {
    const uint32_t row = Word(kRow);
    const auto diagonals =
        static_cast<uint32_t>(Mask(kRising) >> row | Mask(kFalling) >> (n_ - row));
    return ~(diagonals | Word(kColumns)) & ((1U << n_) - 1);
  }

  uint32_t n_;
  uint32_t first_;  // Of its words.
};

__global__ void PublishedSearch(const Arguments arguments) {
  State state(arguments.n);
  NQUEENS_ROLLED
  for (uint32_t row = 0; row < kLockedRows; ++row)
    state.Place(simt::At(arguments.states, simt::ThreadInGrid() * kLockedRows + row));
  uint32_t solutions = 0;
  NQUEENS_ROLLED
  for (bool is_busy = true; simt::Ballot(simt::kAllLanes, is_busy) != 0;) {
    is_busy = is_busy && state.Advance();
    simt::SyncWarp(simt::kAllLanes);
    if (is_busy) state.Sweep();
    simt::SyncWarp(simt::kAllLanes);
    solutions += is_busy && state.IsSolved() ? 1 : 0;
  }
  simt::Store(arguments.solutions, simt::ThreadInGrid(), solutions);
}

}  // namespace nqueens::published
