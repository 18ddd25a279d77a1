// Counts what a program asks of global memory, in sectors of 32 bytes, and of shared memory.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace nqueens::ptx {

enum class Access : uint8_t { kLoad, kStore, kAtomic };

inline constexpr size_t kSectorBytes = 32;

// Half of the L2 cache of a small card and of a large one; the rest is for other streams and sets.
inline constexpr std::array<size_t, 2> kCacheBytes = {3 << 20, 48 << 20};

// The share of the L1 cache that the few warps of the interpreter would have.
inline constexpr size_t kNearBytes = 8 << 10;

struct Traffic {
  uint64_t waits = 0;  // How often a warp could not go on until some load had come.
  uint64_t l2_sectors = 0;
  uint64_t atomic_sectors = 0;
  std::array<uint64_t, kCacheBytes.size()> dram_sectors = {};
};

// Shared memory gives one word of each of its 32 banks at a time. Clears the list.
uint32_t TakeBankPasses(std::vector<uint32_t>& words);

class TrafficMeter {
 public:
  // One access of one lane.
  using Request = uint64_t;
  static Request RequestFor(const void* address, Access access) {
    return reinterpret_cast<uintptr_t>(address) / kSectorBytes << 2 | static_cast<int>(access);
  }

  // If a real launch is far larger than the cache, it finds nothing there of the one before.
  explicit TrafficMeter(bool are_launches_cold);

  void BeginLaunch() { launch_ += are_launches_cold_ ? 1 : 0; }

  // Takes and clears what the lanes of one instruction ask. Equal requests merge. Returns whether
  // a load went past the L1 cache.
  bool Serve(std::vector<Request>& requests, Traffic& traffic);

 private:
  struct Line {
    uint64_t sector = 0;
    uint32_t launch = 0;
    bool is_dirty = false;
  };

  bool are_launches_cold_;
  uint32_t launch_ = 0;
  std::array<uint64_t, kNearBytes / kSectorBytes> near_ = {};
  std::array<std::vector<Line>, kCacheBytes.size()> caches_;  // Direct-mapped.
};

}  // namespace nqueens::ptx
