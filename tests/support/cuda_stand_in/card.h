// A card of the stand-in for the CUDA runtime. It does as little as the runtime's documentation
// allows: nothing in a stream happens until someone waits for it. Its launches run in
// the warp emulator, or as PTX.
#pragma once

#include <cuda_runtime_api.h>

#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "kernels/simt/gpu.h"

namespace nqueens::stand_in {

class Card {
 public:
  static constexpr size_t kDefaultSharedBytes = 48 << 10;
  static constexpr size_t kMostSharedBytes = 64 << 10;
  static constexpr size_t kClaimedBytes = size_t{4} << 30;

  // `kind` is one of:
  //   good
  //   ptx=G      good too, but it runs the PTX of that generation: oldest or newest
  //   busy       in exclusive mode, and held by another process
  //   unknown    the program has no code for it
  //   memory=B   another process takes all but B bytes, just after they were reported free
  //   refuse=K   its allocation number K fails
  //   fault=K    its launch number K meets an illegal address, which fails every later call of
  //              the process, on any card
  //   glitch=K   the same, but not once the program has started again
  explicit Card(const std::string& kind);

  // Each call that needs the card's context begins with this.
  cudaError_t Enter();

  cudaError_t Allocate(void** memory, size_t bytes);
  cudaError_t Free(void* memory);
  cudaError_t Copy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind);
  cudaError_t Set(void* memory, int value, size_t bytes);
  cudaError_t AllowShared(const void* function, size_t bytes);
  cudaError_t Launch(const void* function, simt::Shape shape, const void* arguments);
  cudaError_t Synchronize();

  // How often anyone has waited for a stream.
  static inline std::atomic<int> waits = 0;

  // Its registers would hold only 64 threads, whatever the card's properties suggest.
  static int ResidentBlocks(int block_size, size_t shared_bytes);

 private:
  using Stream = std::vector<std::function<void()>>;

  bool Holds(const void* memory, size_t bytes) const;
  void Drain(Stream& stream);

  std::string kind_;
  size_t bytes_left_ = kClaimedBytes;
  size_t allocations_left_ = SIZE_MAX;
  size_t launches_left_ = SIZE_MAX;
  std::mutex mutex_;
  static inline std::atomic<cudaError_t> sticky_ = cudaSuccess;
  std::unique_ptr<simt::Gpu> device_;
  std::map<const char*, size_t> allocations_;
  std::map<const void*, size_t> allowed_shared_;
  std::map<std::thread::id, Stream> streams_;
};

}  // namespace nqueens::stand_in
