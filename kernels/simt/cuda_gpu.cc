#include "kernels/simt/cuda_gpu.h"

#include <cuda_runtime_api.h>

#include "absl/strings/str_cat.h"

namespace nqueens::simt {
namespace {

absl::Status Checked(const char* call, cudaError_t error) {
  if (error == cudaSuccess) return absl::OkStatus();
  return absl::InternalError(absl::StrCat(call, " failed: ", cudaGetErrorString(error)));
}

#define NQUEENS_CUDA(function, ...) Checked(#function, function(__VA_ARGS__))

std::string VersionText(int version) {
  return absl::StrCat(version / 1000, ".", version % 1000 / 10);
}

class CudaGpu final : public Gpu {
 public:
  CudaGpu(int index, const cudaDeviceProp& properties, std::span<const Program> programs)
      : index_(index), properties_(properties), programs_(programs) {}

  std::string name() const override {
    return absl::StrCat("gpu ", index_, " (", properties_.name, ", sm_", properties_.major,
                        properties_.minor, ")");
  }

  GpuLimits limits() const override {
    return {static_cast<uint32_t>(properties_.multiProcessorCount),
            static_cast<uint32_t>(properties_.maxThreadsPerMultiProcessor),
            static_cast<uint32_t>(properties_.sharedMemPerMultiprocessor / sizeof(uint32_t)),
            static_cast<uint32_t>(
                std::max(properties_.sharedMemPerBlock, properties_.sharedMemPerBlockOptin) /
                sizeof(uint32_t)),
            static_cast<size_t>(properties_.l2CacheSize),
            false};
  }

  absl::StatusOr<void*> Allocate(size_t bytes) override {
    void* memory = nullptr;
    RETURN_IF_ERROR(Select());
    RETURN_IF_ERROR(NQUEENS_CUDA(cudaMalloc, &memory, bytes));
    return memory;
  }

  void Free(void* memory) override {
    if (memory != nullptr && Select().ok()) failure_ = NQUEENS_CUDA(cudaFree, memory);
  }

  absl::Status Upload(void* to, const void* from, size_t bytes) override {
    RETURN_IF_ERROR(Select());
    return NQUEENS_CUDA(cudaMemcpy, to, from, bytes, cudaMemcpyHostToDevice);
  }

  absl::Status Download(void* to, const void* from, size_t bytes) override {
    RETURN_IF_ERROR(Select());
    return NQUEENS_CUDA(cudaMemcpy, to, from, bytes, cudaMemcpyDeviceToHost);
  }

  absl::Status Zero(void* memory, size_t bytes) override {
    RETURN_IF_ERROR(Select());
    return NQUEENS_CUDA(cudaMemset, memory, 0, bytes);
  }

  absl::Status Launch(std::string_view name, Shape shape, const void* arguments) override {
    ASSIGN_OR_RETURN(const Program program, FindProgram(programs_, name));
    RETURN_IF_ERROR(Select());
    const size_t shared_bytes = sizeof(uint32_t) * shape.shared_words;
    if (shared_bytes > properties_.sharedMemPerBlock) {
      RETURN_IF_ERROR(NQUEENS_CUDA(cudaFuncSetAttribute, program.compiled,
                                   cudaFuncAttributeMaxDynamicSharedMemorySize,
                                   static_cast<int>(shared_bytes)));
    }
    void* parameter = const_cast<void*>(arguments);
    RETURN_IF_ERROR(NQUEENS_CUDA(cudaLaunchKernel, program.compiled, dim3(shape.blocks),
                                 dim3(shape.block_size), &parameter, shared_bytes, nullptr));
    return NQUEENS_CUDA(cudaStreamSynchronize, nullptr);
  }

 private:
  // The current device belongs to the calling thread.
  absl::Status Select() const {
    return failure_.ok() ? NQUEENS_CUDA(cudaSetDevice, index_) : failure_;
  }

  int index_;
  cudaDeviceProp properties_;
  std::span<const Program> programs_;
  absl::Status failure_;  // Of a Free, for the next call to return.
};

}  // namespace

absl::StatusOr<int> CountCudaGpus() {
  // Without a driver, cudaGetDeviceCount would blame its version.
  int driver = 0;
  RETURN_IF_ERROR(NQUEENS_CUDA(cudaDriverGetVersion, &driver));
  if (driver == 0) {
    return absl::FailedPreconditionError(
        "no NVIDIA driver (libcuda.so.1) is installed; install one, or try --emulate-gpus 1");
  }
  if (driver / 1000 < CUDART_VERSION / 1000) {
    return absl::InternalError(absl::StrCat("the NVIDIA driver is for CUDA ", VersionText(driver),
                                            " and this build needs ", CudaVersion(),
                                            "; upgrade it, or build with an older toolkit"));
  }
  int count = 0;
  const cudaError_t error = cudaGetDeviceCount(&count);
  if (error != cudaErrorNoDevice) RETURN_IF_ERROR(Checked("cudaGetDeviceCount", error));
  if (count > 0) return count;
  return absl::FailedPreconditionError("the driver sees no GPU; check CUDA_VISIBLE_DEVICES");
}

absl::StatusOr<std::shared_ptr<Gpu>> OpenCudaGpu(int index, std::span<const Program> programs) {
  cudaDeviceProp properties = {};
  RETURN_IF_ERROR(NQUEENS_CUDA(cudaGetDeviceProperties, &properties, index));
  RETURN_IF_ERROR(NQUEENS_CUDA(cudaSetDevice, index));
  // By default a waiting host thread spins, and takes a core from the CPU's kernels.
  RETURN_IF_ERROR(NQUEENS_CUDA(cudaSetDeviceFlags, cudaDeviceScheduleBlockingSync));
  return std::make_shared<CudaGpu>(index, properties, programs);
}

std::string CudaVersion() { return VersionText(CUDART_VERSION); }

}  // namespace nqueens::simt
