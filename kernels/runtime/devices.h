// The kernels of each kind of device, in its order of preference.
#pragma once

#include "kernels/device.h"

namespace nqueens {

namespace simt {
class Gpu;
}  // namespace simt

Device CpuDevice(int threads, const KernelOptions& options);
Device GpuDevice(const std::shared_ptr<simt::Gpu>& gpu, const KernelOptions& options);
Device EmulatedGpuDevice(uint32_t seed, const KernelOptions& options);

// `index` is below simt::CountCudaGpus().
absl::StatusOr<Device> OpenGpuDevice(int index, const KernelOptions& options);

// The instruction set that the vector kernels use on this machine, such as "AVX2".
std::string_view VectorTargetName();

}  // namespace nqueens
