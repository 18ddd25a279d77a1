#include "kernels/simt/gpu.h"

namespace nqueens::simt {

absl::StatusOr<Program> FindProgram(std::span<const Program> programs, std::string_view name) {
  for (const Program& program : programs) {
    if (program.name == name) return program;
  }
  return absl::InternalError("there is no device program " + std::string(name));
}

absl::StatusOr<Shape> FullShape(const GpuLimits& limits, uint32_t words_per_warp,
                                uint32_t words_per_block) {
  constexpr uint32_t kMostWarps = 8;
  constexpr uint32_t kMostBlocks = 16;
  constexpr uint32_t kDriverWords = 256;  // Of each block's shared memory.
  Shape best = {.blocks = 0};
  for (uint32_t warps = kMostWarps; warps > 0; --warps) {
    const uint32_t words = words_per_block + warps * words_per_warp;
    if (words > limits.shared_words_per_block) continue;
    const uint32_t resident =
        std::min({kMostBlocks, limits.threads_per_multiprocessor / (warps * kWarpSize),
                  limits.shared_words_per_multiprocessor / (words + kDriverWords)});
    const Shape shape = {resident * limits.multiprocessors, warps * kWarpSize, words};
    if (shape.threads() > best.threads()) best = shape;
  }
  if (best.blocks == 0) return absl::InternalError("the device has too little shared memory");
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
