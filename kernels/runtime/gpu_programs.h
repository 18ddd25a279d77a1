// All device programs, from the one source in gpu_programs.cu.
#pragma once

#include <array>

#include "kernels/simt/launch.h"

namespace nqueens {

using Programs = std::array<simt::Program, 12>;

namespace on_cuda {
// Defined only in a build with CUDA.
const Programs& AllPrograms();
}  // namespace on_cuda

namespace emulated {
const Programs& AllPrograms();
}  // namespace emulated

}  // namespace nqueens
