#pragma once

#include <span>
#include <vector>

#include "kernels/simt/gpu_array.h"
#include "kernels/stack/gpu/arguments.h"
#include "kernels/stack/stack_tree.h"

namespace nqueens::stack::gpu {

// Runs the cover programs on batches of nodes.
class Sieve {
 public:
  // What each node may take on the device.
  static constexpr size_t kBytesOfNode = size_t{3} << 20;

  explicit Sieve(simt::Gpu& device) : device_(device) {}

  // For each path, a number that is zero only if no stack lies below it. Paths have two steps or
  // more.
  absl::StatusOr<std::vector<uint32_t>> Sift(const StackTree& stacks,
                                             std::span<const tree::Path> paths,
                                             const StopSignal& stop);

 private:
  absl::Status UploadLayers(const Layers& layers);
  // Returns the most candidates that a parent has.
  absl::StatusOr<uint32_t> UploadNodes(const StackTree& stacks, std::span<const tree::Path> paths);
  absl::Status Launch(const Arguments& arguments, const StopSignal& stop);

  simt::Gpu& device_;
  const Layers* uploaded_ = nullptr;
  simt::GpuArray<FootprintWords> footprints_{device_};
  simt::GpuArray<SquareList> square_lists_{device_};
  simt::GpuArray<Parent> parents_{device_};
  simt::GpuArray<ShortId> inherited_{device_};
  simt::GpuArray<Node> nodes_{device_};
  simt::GpuArray<Board> boards_{device_};
  simt::GpuArray<ShortId> fitting_{device_};
  simt::GpuArray<ShortId> candidates_{device_};
  simt::GpuArray<ShortId> layer_of_slot_{device_};
  simt::GpuArray<simt::WordQuad> rows_{device_};
  simt::GpuArray<uint32_t> marks_{device_};
};

}  // namespace nqueens::stack::gpu
