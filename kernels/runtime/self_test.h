#pragma once

#include "absl/status/status.h"
#include "kernels/device.h"

namespace nqueens {

enum class Depth : uint8_t {
  kQuick,  // Milliseconds, before a worker takes work.
  kThorough
};

// Counts small boards with one of a device's kernels, and compares with the published counts.
absl::Status TestKernel(const Device& device, const KernelEntry& entry, Depth depth,
                        const StopSignal& stop = {});

// Tests all of a device's kernels quickly. Cancelled if it was stopped.
absl::Status Commission(const Device& device, const StopSignal& stop = {});

}  // namespace nqueens
