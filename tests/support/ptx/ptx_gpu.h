// Runs what nvcc makes of the kernels, where the warp emulator runs their source. A launch fails on
// an access that is out of bounds or not aligned, memory or a register that is used unwritten, a
// lane that is missing from a mask or a barrier, and a race in shared memory.
#pragma once

#include <map>
#include <random>

#include "kernels/simt/gpu.h"
#include "tests/support/ptx/warp.h"

namespace nqueens::ptx {

// The PTX that the build made for a generation of cards, "oldest" or "newest".
std::string BuiltText(const std::string& generation);

// For one thread at a time.
class PtxGpu final : public simt::Gpu {
 public:
  struct Program {
    Function function;
    std::vector<uint64_t> runs;  // Of each instruction, over all launches so far.
  };

  static absl::StatusOr<std::unique_ptr<PtxGpu>> Load(const std::string& text);

  // By the names that kernels launch.
  const std::map<std::string, Program, std::less<>>& programs() const { return programs_; }

  std::string name() const override { return "interpreted gpu"; }
  // It passes for a real card, so that the host code does what it would do there.
  simt::GpuLimits limits() const override {
    return {2, kThreads, kSharedWords, 4 << 20, 1 << 30, 1, false};
  }

  absl::StatusOr<void*> Allocate(size_t bytes) override { return memory_.Allocate(bytes); }
  void Free(void* memory) override { memory_.Free(memory); }
  absl::Status Upload(void* to, const void* from, size_t bytes) override;
  absl::Status Download(void* to, const void* from, size_t bytes) override;
  absl::Status Zero(void* memory, size_t bytes) override;
  absl::Status Launch(std::string_view name, simt::Shape shape, const void* arguments,
                      const StopSignal& stop) override;
  absl::StatusOr<uint32_t> ResidentBlocks(std::string_view /*program*/,
                                          simt::Shape shape) override {
    return std::min(kThreads / shape.block_size, kSharedWords / std::max(1U, shape.shared_words));
  }

 private:
  // Of a multiprocessor.
  static constexpr uint32_t kThreads = 64;
  static constexpr uint32_t kSharedWords = 1 << 14;

  absl::Status MarkWritten(void* memory, size_t bytes);

  std::map<std::string, Program, std::less<>> programs_;
  GlobalMemory memory_;
  std::minstd_rand random_;
};

}  // namespace nqueens::ptx
