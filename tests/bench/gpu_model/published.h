// What the host passes to published.cu.
#pragma once

#include <cstdint>

#include "kernels/simt/launch.h"

namespace nqueens::published {

inline constexpr char kProgram[] = "published";

// Each state has the columns of the queens in so many first rows.
inline constexpr uint32_t kLockedRows = 7;
inline constexpr uint32_t kMostRows = 20;

// In shared memory, a thread has two 64-bit masks of diagonals, its columns, its next row, and the
// column of each row's queen.
enum StateWord : uint32_t { kRising = 0, kFalling = 2, kColumns = 4, kRow, kQueens };
inline constexpr uint32_t kStateWords = kQueens + kMostRows;

struct Arguments {
  simt::Global<uint32_t> states;
  simt::Global<uint32_t> solutions;  // By thread.
  uint32_t n;
};

}  // namespace nqueens::published
