#include "kernels/simt/cuda_gpu.h"

namespace nqueens::simt {

absl::StatusOr<int> CountCudaGpus() {
  return absl::FailedPreconditionError(
      "this program was built without CUDA; put nvcc on the PATH, remove build/ and build again");
}

absl::StatusOr<std::shared_ptr<Gpu>> OpenCudaGpu(int /*index*/,
                                                 std::span<const Program> /*programs*/) {
  return CountCudaGpus().status();
}

std::string CudaVersion() { return "none"; }

}  // namespace nqueens::simt
