#include "kernels/simt/gpu.h"

#include <cmath>

namespace nqueens::simt {

absl::StatusOr<Program> FindProgram(std::span<const Program> programs, std::string_view name) {
  for (const Program& program : programs) {
    if (program.name == name) return program;
  }
  return absl::InternalError("there is no device program " + std::string(name));
}

absl::StatusOr<Shape> Gpu::FullShape(std::string_view program, uint32_t words_per_warp,
                                     uint32_t words_per_block, Occupancy occupancy) {
  const GpuLimits device = limits();
  Shape best = {.blocks = 0};
  for (uint32_t warps = occupancy.most_warps_of_block; warps > 0; --warps) {
    Shape shape = {1, warps * kWarpSize, words_per_block + warps * words_per_warp};
    if (shape.shared_words > device.shared_words_per_block) continue;
    ASSIGN_OR_RETURN(const uint32_t resident, ResidentBlocks(program, shape));
    shape.blocks = resident * device.multiprocessors;
    if (shape.threads() > best.threads()) best = shape;
  }
  if (best.blocks == 0) return absl::InternalError("the device has too little shared memory");
  best.blocks = static_cast<uint32_t>(std::ceil(best.blocks * occupancy.share_of_blocks));
  return best;
}

Count ValueOf(const Total& total) {
  Count value;
  for (size_t limb = std::size(total.limbs); limb-- > 0;) {
    value = value * (uint64_t{1} << Total::kLimbBits) + Count(total.limbs[limb]);
  }
  return value;
}

}  // namespace nqueens::simt
