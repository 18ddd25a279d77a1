#include "kernels/simt/cuda_gpu.h"

#include <cuda_runtime_api.h>

#include <map>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "absl/synchronization/mutex.h"

namespace nqueens::simt {
namespace {

// More would only wait: four keep a card busy even if planning takes as long as counting.
constexpr int kStreams = 4;

absl::Status Checked(const char* call, cudaError_t error) {
  if (error == cudaSuccess) return absl::OkStatus();
  return {error == cudaErrorMemoryAllocation ? absl::StatusCode::kResourceExhausted
                                             : absl::StatusCode::kInternal,
          absl::StrCat(call, " failed: ", cudaGetErrorString(error))};
}

absl::Mutex failure_mutex(absl::kConstInit);
absl::Status first_failure ABSL_GUARDED_BY(failure_mutex);

#define NQUEENS_CUDA(function, ...) Noted(Checked(#function, function(__VA_ARGS__)))

std::string VersionText(int version) {
  return absl::StrCat(version / 1000, ".", version % 1000 / 10);
}

class CudaGpu final : public Gpu {
 public:
  CudaGpu(int index, std::span<const Program> programs) : index_(index), programs_(programs) {}

  // Makes the first use of the card and of each program, which is when a busy or unfit card fails.
  absl::Status Open() {
    RETURN_IF_ERROR(NQUEENS_CUDA(cudaGetDeviceProperties, &properties_, index_));
    RETURN_IF_ERROR(Select());
    // By default a waiting host thread spins, and takes a core from the CPU's kernels.
    RETURN_IF_ERROR(NQUEENS_CUDA(cudaSetDeviceFlags, cudaDeviceScheduleBlockingSync));
    for (const Program& program : programs_) {
      RETURN_IF_ERROR(NQUEENS_CUDA(cudaFuncSetAttribute, program.compiled,
                                   cudaFuncAttributeMaxDynamicSharedMemorySize,
                                   static_cast<int>(SharedBytesPerBlock())));
    }
    size_t total_bytes = 0;
    RETURN_IF_ERROR(NQUEENS_CUDA(cudaMemGetInfo, &free_bytes_, &total_bytes));
    is_open_ = true;
    return absl::OkStatus();
  }

  std::string serial() const override {
    return {std::begin(properties_.uuid.bytes), std::end(properties_.uuid.bytes)};
  }

  std::string model() const override { return properties_.name; }
  std::string name() const override {
    return absl::StrCat("gpu ", index_, " (", properties_.name, ", sm_", properties_.major,
                        properties_.minor, ")");
  }

  GpuLimits limits() const override {
    return {static_cast<uint32_t>(properties_.multiProcessorCount),
            static_cast<uint32_t>(properties_.maxThreadsPerMultiProcessor),
            static_cast<uint32_t>(SharedBytesPerBlock() / sizeof(uint32_t)),
            static_cast<size_t>(properties_.l2CacheSize),
            free_bytes_,
            kStreams,
            false};
  }

  absl::StatusOr<void*> Allocate(size_t bytes) override {
    void* memory = nullptr;
    RETURN_IF_ERROR(Select());
    RETURN_IF_ERROR(NQUEENS_CUDA(cudaMalloc, &memory, bytes));
    return memory;
  }

  // It waits for every stream. What makes it fail is sticky, and fails the next call too.
  void Free(void* memory) override {
    if (memory != nullptr && Select().ok()) cudaFree(memory);
  }

  // The runtime stages pageable memory before it returns.
  absl::Status Upload(void* to, const void* from, size_t bytes) override {
    return Copy(to, from, bytes, cudaMemcpyHostToDevice);
  }

  absl::Status Download(void* to, const void* from, size_t bytes) override {
    // A copy to pageable memory would spin until the launches before it are done.
    RETURN_IF_ERROR(Wait());
    RETURN_IF_ERROR(Copy(to, from, bytes, cudaMemcpyDeviceToHost));
    return Wait();
  }

  absl::Status Wait() override {
    RETURN_IF_ERROR(Select());
    return NQUEENS_CUDA(cudaStreamSynchronize, cudaStreamPerThread);
  }

  absl::Status Zero(void* memory, size_t bytes) override {
    RETURN_IF_ERROR(Select());
    return NQUEENS_CUDA(cudaMemsetAsync, memory, 0, bytes, cudaStreamPerThread);
  }

  absl::Status Launch(std::string_view name, Shape shape, const void* arguments,
                      const StopSignal& /*stop*/) override {
    ASSIGN_OR_RETURN(const Program program, FindProgram(programs_, name));
    RETURN_IF_ERROR(Select());
    void* parameter = const_cast<void*>(arguments);
    return NQUEENS_CUDA(cudaLaunchKernel, program.compiled, dim3(shape.blocks),
                        dim3(shape.block_size), &parameter, sizeof(uint32_t) * shape.shared_words,
                        cudaStreamPerThread);
  }

  absl::StatusOr<uint32_t> ResidentBlocks(std::string_view name, Shape shape) override {
    ASSIGN_OR_RETURN(const Program program, FindProgram(programs_, name));
    const absl::MutexLock lock(&mutex_);
    const BlockKind kind = {program.compiled, shape.block_size, shape.shared_words};
    if (const auto known = resident_.find(kind); known != resident_.end()) return known->second;
    int blocks = 0;
    RETURN_IF_ERROR(Select());
    RETURN_IF_ERROR(NQUEENS_CUDA(cudaOccupancyMaxActiveBlocksPerMultiprocessor, &blocks,
                                 program.compiled, static_cast<int>(shape.block_size),
                                 sizeof(uint32_t) * shape.shared_words));
    return resident_[kind] = blocks;
  }

 private:
  using BlockKind = std::tuple<const void*, uint32_t, uint32_t>;

  // The current device belongs to the calling thread.
  absl::Status Select() const { return NQUEENS_CUDA(cudaSetDevice, index_); }

  // A card that cannot be opened, or lacks memory, spoils nothing else.
  absl::Status Noted(absl::Status status) const {
    if (is_open_ && absl::IsInternal(status)) {
      const absl::MutexLock lock(&failure_mutex);
      first_failure.Update(status);
    }
    return status;
  }

  size_t SharedBytesPerBlock() const {
    return std::max(properties_.sharedMemPerBlock, properties_.sharedMemPerBlockOptin);
  }

  absl::Status Copy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind) {
    RETURN_IF_ERROR(Select());
    if (bytes == 0) return absl::OkStatus();
    return NQUEENS_CUDA(cudaMemcpyAsync, to, from, bytes, kind, cudaStreamPerThread);
  }

  int index_;
  std::span<const Program> programs_;
  cudaDeviceProp properties_ = {};
  size_t free_bytes_ = 0;
  bool is_open_ = false;
  absl::Mutex mutex_;
  std::map<BlockKind, uint32_t> resident_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

absl::StatusOr<int> CountCudaGpus() {
  // Without a driver, cudaGetDeviceCount would blame its version.
  int driver = 0;
  RETURN_IF_ERROR(Checked("cudaDriverGetVersion", cudaDriverGetVersion(&driver)));
  if (driver == 0) {
    return absl::FailedPreconditionError(
        "no NVIDIA driver (libcuda.so.1) is installed; install one, or try --emulate-gpus 1");
  }
  if (driver / 1000 < CUDART_VERSION / 1000) {
    return absl::InternalError(absl::StrCat(
        "the NVIDIA driver is for CUDA ", VersionText(driver), " and this build needs ",
        CudaVersion(), ", which takes driver ", CUDART_VERSION < 13000 ? 525 : 580,
        " or later; upgrade it",
        CUDART_VERSION < 13000 ? "" : ", or build with NQUEENS_TOOLCHAIN=conda, for driver 525"));
  }
  int count = 0;
  const cudaError_t error = cudaGetDeviceCount(&count);
  if (error != cudaErrorNoDevice) RETURN_IF_ERROR(Checked("cudaGetDeviceCount", error));
  if (count > 0) return count;
  return absl::FailedPreconditionError("the driver sees no GPU; check CUDA_VISIBLE_DEVICES");
}

absl::StatusOr<std::shared_ptr<Gpu>> OpenCudaGpu(int index, std::span<const Program> programs) {
  const auto gpu = std::make_shared<CudaGpu>(index, programs);
  RETURN_IF_ERROR(gpu->Open());
  return gpu;
}

absl::Status CudaFailure() {
  const absl::MutexLock lock(&failure_mutex);
  return first_failure;
}

std::string DriverVersion() {
  int driver = 0;
  return cudaDriverGetVersion(&driver) == cudaSuccess && driver > 0 ? VersionText(driver) : "none";
}

std::string CudaVersion() { return VersionText(CUDART_VERSION); }

}  // namespace nqueens::simt
