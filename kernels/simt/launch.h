// The plain types that host code and device code share.
#pragma once

#include <cstddef>
#include <cstdint>

namespace nqueens::simt {

inline constexpr uint32_t kWarpSize = 32;

// Bit l stands for lane l of a warp.
using LaneMask = uint32_t;
inline constexpr LaneMask kAllLanes = UINT32_MAX;

// An array in a device's memory.
template <typename T>
struct Global {
  T* data = nullptr;
  uint32_t size = 0;
};

// Four neighboring words, which one instruction moves. In shared memory, quad i is at word 4i.
struct alignas(16) WordQuad {
  uint32_t words[4];
};

// A sum that is kept in narrow limbs, so that neither a warp's 32-bit reduction nor a 64-bit atomic
// can wrap. The host puts it together in 128 bits.
struct Total {
  static constexpr int kLimbBits = 22;
  uint64_t limbs[3];
};

// A function for every thread of a launch, in the form that one kind of device runs.
struct Program {
  const char* name;
  const void* compiled;
  void (*emulated)(const void* arguments);
  size_t argument_bytes;
};

struct Shape {
  uint32_t blocks = 1;
  uint32_t block_size = kWarpSize;  // Whole warps.
  uint32_t shared_words = 0;        // For each block.

  uint32_t threads() const { return blocks * block_size; }

  uint32_t BlocksFor(uint64_t warps) const {
    return static_cast<uint32_t>((warps * kWarpSize + block_size - 1) / block_size);
  }

  // With no more blocks than so many warps need.
  Shape For(uint64_t warps) const {
    return {BlocksFor(warps) < blocks ? BlocksFor(warps) : blocks, block_size, shared_words};
  }
};

}  // namespace nqueens::simt
