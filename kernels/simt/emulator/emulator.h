// Runs device code on the CPU, each lane on its own fiber. A launch fails, with the cause and the
// lane, on what a real GPU would leave undefined: a lane missing from a mask, a deadlock, an access
// out of bounds, and shared memory that is read unwritten or passed on without a barrier.
#pragma once

#include <random>
#include <string>

#include "kernels/simt/gpu.h"

namespace nqueens::simt {

// For one thread at a time.
class EmulatedGpu final : public Gpu {
 public:
  // The seed orders lanes and warps. With an odd one the device lacks the reduce instruction.
  EmulatedGpu(std::span<const Program> programs, uint32_t seed, size_t l2_bytes = 4 << 20)
      : programs_(programs), seed_(seed), l2_bytes_(l2_bytes), random_(seed + 1) {}

  // It is shown each word that device code marks as Exposed.
  void SetFaultHook(FaultHook hook) { fault_hook_ = std::move(hook); }

  std::string name() const override { return "emulated gpu " + std::to_string(seed_); }
  GpuLimits limits() const override {
    return {2, kThreads, kSharedWords, l2_bytes_, 1 << 28, 1, true};
  }

  absl::StatusOr<void*> Allocate(size_t bytes) override;
  void Free(void* memory) override;
  absl::Status Upload(void* to, const void* from, size_t bytes) override;
  absl::Status Download(void* to, const void* from, size_t bytes) override;
  absl::Status Zero(void* memory, size_t bytes) override;
  absl::Status Launch(std::string_view program, Shape shape, const void* arguments,
                      const StopSignal& stop) override;
  absl::StatusOr<uint32_t> ResidentBlocks(std::string_view /*program*/, Shape shape) override {
    return std::min(kThreads / shape.block_size, kSharedWords / std::max(1U, shape.shared_words));
  }

 private:
  // Of a multiprocessor.
  static constexpr uint32_t kThreads = 64;
  static constexpr uint32_t kSharedWords = 1 << 14;

  std::span<const Program> programs_;
  uint32_t seed_;
  size_t l2_bytes_;
  std::minstd_rand random_;
  FaultHook fault_hook_;
};

}  // namespace nqueens::simt
