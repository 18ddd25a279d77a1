#include "client/version.h"

#include "absl/strings/str_cat.h"
#include "kernels/runtime/devices.h"
#include "kernels/simt/cuda_gpu.h"

namespace nqueens {

std::string LongVersion() {
  return absl::StrCat("nqueens ", BuildName(), "\nvector target: ", std::string(VectorTargetName()),
                      "\nCUDA: ", simt::CudaVersion());
}

}  // namespace nqueens
