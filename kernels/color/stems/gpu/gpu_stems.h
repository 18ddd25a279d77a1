// The stems kernel on a GPU, real or emulated. See docs/reference/gpu.md.
#pragma once

#include <memory>

#include "kernels/color/stems/pass.h"
#include "kernels/kernel.h"
#include "kernels/simt/gpu.h"

namespace nqueens::color::stems::gpu {

// What only a real card can tell is best. None of it changes a count.
struct LaunchPlan {
  simt::Occupancy occupancy;
  double wave_scale = 1;
  bool has_spot_checks = true;  // One may take longer than all of a timing.
};

// It counts what the CPU's does, in at most `options.memory_bytes` of the device's memory; in less,
// if the device turns out not to have so much.
std::unique_ptr<Kernel> MakeGpuStemsKernel(std::shared_ptr<simt::Gpu> device,
                                           const KernelOptions& options, Pass pass = Pass::kFirst,
                                           LaunchPlan plan = {});

}  // namespace nqueens::color::stems::gpu
