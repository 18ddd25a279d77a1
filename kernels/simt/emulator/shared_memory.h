#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/simt/launch.h"

namespace nqueens::simt {

// One emulated block's shared memory. It knows who touched each word last, and when each pair of
// threads last met at a barrier; so it finds a race whatever order the lanes happened to run in.
// Load and Store return what is wrong, or null.
class SharedMemory {
 public:
  explicit SharedMemory(Shape shape)
      : words_(shape.shared_words), warps_(shape.block_size / kWarpSize) {}

  const char* Load(uint32_t thread, uint32_t index, uint32_t& value) {
    if (index >= words_.size()) return "shared memory was read out of bounds";
    Word& word = words_[index];
    if (word.writers.lanes == 0) return "shared memory was read before it was written";
    if (!Precedes(word.writers, thread)) {
      return "shared memory was read after another lane's write, with no barrier between";
    }
    Touch& readers = word.readers;
    if (readers.lanes == 0 || readers.time < block_barrier_)
      readers = {now_, thread / kWarpSize, 0};
    if (readers.warp != thread / kWarpSize) readers.warp = kSeveralWarps;
    if (readers.warp != kSeveralWarps && readers.time < warps_[readers.warp].all) readers.lanes = 0;
    readers.lanes |= 1U << thread % kWarpSize;
    readers.time = now_;
    value = word.value;
    return nullptr;
  }

  const char* Store(uint32_t thread, uint32_t index, uint32_t value) {
    if (index >= words_.size()) return "shared memory was written out of bounds";
    Word& word = words_[index];
    if (!Precedes(word.writers, thread) || !Precedes(word.readers, thread)) {
      return "shared memory was written after another lane's access, with no barrier between";
    }
    word = {value, {now_, thread / kWarpSize, 1U << thread % kWarpSize}, {}};
    return nullptr;
  }

  void NoteBlockBarrier() { block_barrier_ = ++now_; }

  void NoteWarpBarrier(uint32_t warp, LaneMask mask) {
    ++now_;
    if (mask == kAllLanes) {
      warps_[warp].all = now_;
      return;
    }
    for (uint32_t pair = 0; pair < kWarpSize * kWarpSize; ++pair) {
      if ((mask >> pair / kWarpSize & mask >> pair % kWarpSize & 1) != 0) {
        warps_[warp].pairs[pair] = now_;
      }
    }
  }

 private:
  using Time = uint64_t;  // Counts barriers.
  static constexpr uint32_t kSeveralWarps = UINT32_MAX;

  struct Touch {
    Time time = 0;
    uint32_t warp = 0;
    LaneMask lanes = 0;
  };

  struct Word {
    uint32_t value = 0;
    Touch writers;
    Touch readers;
  };

  struct WarpBarriers {
    Time all = 0;
    std::array<Time, size_t{kWarpSize}* kWarpSize> pairs = {};
  };

  bool Precedes(const Touch& access, uint32_t thread) const {
    if (access.lanes == 0 || access.time < block_barrier_) return true;
    if (access.warp != thread / kWarpSize) return false;
    const WarpBarriers& barriers = warps_[access.warp];
    if (access.time < barriers.all) return true;
    const uint32_t lane = thread % kWarpSize;
    for (LaneMask others = access.lanes & ~(1U << lane); others != 0; others &= others - 1) {
      if (access.time >= barriers.pairs[kWarpSize * lane + __builtin_ctz(others)]) return false;
    }
    return true;
  }

  std::vector<Word> words_;
  std::vector<WarpBarriers> warps_;
  Time block_barrier_ = 0;
  Time now_ = 0;
};

}  // namespace nqueens::simt
