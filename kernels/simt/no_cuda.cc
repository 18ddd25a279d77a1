#include "kernels/simt/cuda_gpu.h"

namespace nqueens::simt {

absl::StatusOr<int> CountCudaGpus() {
#ifdef NQUEENS_OLD_NVCC
  return absl::FailedPreconditionError(
      "this program was built without CUDA, since nvcc is older than CUDA 12; build again with "
      "NQUEENS_TOOLCHAIN=conda");
#else
  return absl::FailedPreconditionError(
      "this program was built without CUDA; put nvcc on the PATH and remove build/, or set "
      "NQUEENS_TOOLCHAIN=conda, and build again");
#endif
}

absl::StatusOr<std::shared_ptr<Gpu>> OpenCudaGpu(int /*index*/,
                                                 std::span<const Program> /*programs*/) {
  return CountCudaGpus().status();
}

absl::Status CudaFailure() { return absl::OkStatus(); }

std::string CudaVersion() { return "none"; }
std::string DriverVersion() { return "none"; }

}  // namespace nqueens::simt
