// Device code that the cover programs share.
#pragma once

#include "kernels/simt/warp.h"
#include "kernels/stack/gpu/arguments.h"

namespace nqueens::stack::gpu {
inline namespace NQUEENS_SIMT_TARGET {

NQUEENS_DEVICE bool Admits(const FootprintWords& taken, const FootprintWords& layer) {
  uint32_t shared = 0;
  NQUEENS_UNROLLED
  for (uint32_t word = 0; word < kSquareWords; ++word)
    shared |= taken.squares[word] & layer.squares[word];
  return (shared | ((taken.misses + layer.misses) & 0x8888888888888888)) == 0;
}

NQUEENS_DEVICE FootprintWords With(FootprintWords taken, const FootprintWords& layer) {
  NQUEENS_UNROLLED
  for (uint32_t word = 0; word < kSquareWords; ++word) taken.squares[word] |= layer.squares[word];
  taken.misses += layer.misses;
  return taken;
}

// Thread t minds the squares t, 32 + t, and so on, and has a word for each.
struct BySquare {
  // Each thread brings a layer. Bit t of a word then says whether thread t's has that square. All
  // threads must call it.
  static NQUEENS_DEVICE BySquare UsersIn(const FootprintWords& layer) {
    BySquare users;
    NQUEENS_UNROLLED
    for (uint32_t word = 0; word < kSquareWords; ++word)
      users.words[word] = simt::TransposeBits(layer.squares[word]);
    return users;
  }

  // All threads must call it, each with any square.
  NQUEENS_DEVICE uint32_t Of(uint32_t square) const {
    uint32_t value = 0;
    NQUEENS_UNROLLED
    for (uint32_t word = 0; word < kSquareWords; ++word) {
      const uint32_t some = simt::Shuffle(simt::kAllLanes, words[word], square % simt::kWarpSize);
      value = word == square / simt::kWarpSize ? some : value;
    }
    return value;
  }

  uint32_t words[kSquareWords];
};

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::stack::gpu
