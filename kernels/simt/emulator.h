// Runs device code on the CPU, each lane on its own fiber. A launch fails, with the cause and the
// lane, on what a real GPU would leave undefined: a lane missing from a mask, a deadlock, an access
// out of bounds, and shared memory that is read unwritten or passed on without a barrier.
#pragma once

#include <map>
#include <random>
#include <string>

#include "kernels/simt/gpu.h"

namespace nqueens::simt {

// How often warps entered a marked block of code, and how many lanes did.
struct Trips {
  uint64_t warps = 0;
  uint64_t lanes = 0;

  double ActiveShare() const {
    return static_cast<double>(lanes) / static_cast<double>(kWarpSize * warps);
  }
};

using TripCounts = std::map<std::string, Trips>;

class EmulatedGpu final : public Gpu {
 public:
  // The seed orders lanes and warps. With an odd one the device lacks the reduce instruction.
  EmulatedGpu(std::span<const Program> programs, uint32_t seed, size_t l2_bytes = 4 << 20)
      : programs_(programs), seed_(seed), l2_bytes_(l2_bytes), random_(seed + 1) {}

  // Over all launches so far, by the name in NQUEENS_TRIP.
  const TripCounts& trips() const { return trips_; }

  std::string name() const override { return "emulated gpu " + std::to_string(seed_); }
  GpuLimits limits() const override { return {2, 64, 1 << 14, 1 << 14, l2_bytes_, true}; }

  absl::StatusOr<void*> Allocate(size_t bytes) override;
  void Free(void* memory) override;
  absl::Status Upload(void* to, const void* from, size_t bytes) override;
  absl::Status Download(void* to, const void* from, size_t bytes) override;
  absl::Status Zero(void* memory, size_t bytes) override;
  absl::Status Launch(std::string_view program, Shape shape, const void* arguments) override;

 private:
  std::span<const Program> programs_;
  uint32_t seed_;
  size_t l2_bytes_;
  std::minstd_rand random_;
  TripCounts trips_;
};

}  // namespace nqueens::simt
