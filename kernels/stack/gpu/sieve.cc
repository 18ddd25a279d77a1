#include "kernels/stack/gpu/sieve.h"

#include <bit>

#include "kernels/base/checked.h"

namespace nqueens::stack::gpu {
namespace {

// About as many as a node of the largest board has layers through its pivot. A small card
// runs few nodes at once even with fewer.
constexpr uint32_t kMostWarpsOfNode = 96;

SquareList SquareListOf(const Layers& layers, LayerId layer) {
  static_assert(kSquaresOfLayer == kMaxStackSize);
  SquareList list = {{0, 0, 0, layers.MissesOf(layer) << 16}};
  for (uint32_t i = 0; i < kSquaresOfLayer; ++i)
    list.words[i / 4] |= uint32_t{layers.SquaresOf(layer)[i]} << i % 4 * 8;
  return list;
}

}  // namespace

absl::StatusOr<std::vector<uint32_t>> Sieve::Sift(const StackTree& stacks,
                                                  std::span<const tree::Path> paths,
                                                  const StopSignal& stop) {
  RETURN_IF_ERROR(UploadLayers(stacks.layers()));
  ASSIGN_OR_RETURN(const uint32_t list_pitch, UploadNodes(stacks, paths));
  RETURN_IF_ERROR(boards_.Resize(paths.size()));
  RETURN_IF_ERROR(fitting_.Resize(paths.size() * list_pitch));
  RETURN_IF_ERROR(candidates_.Resize(paths.size() * list_pitch));
  RETURN_IF_ERROR(layer_of_slot_.Resize(paths.size() * kMostSlots));
  RETURN_IF_ERROR(rows_.Resize(paths.size() * kRowsPitch));
  RETURN_IF_ERROR(marks_.AssignZeros(paths.size()));
  const uint32_t warps_of_node = std::min(kMostWarpsOfNode, device_.limits().multiprocessors);
  RETURN_IF_ERROR(
      Launch({footprints_.global(), square_lists_.global(), parents_.global(), inherited_.global(),
              nodes_.global(), boards_.global(), fitting_.global(), candidates_.global(),
              layer_of_slot_.global(), rows_.global(), marks_.global(), list_pitch, warps_of_node},
             stop));
  return marks_.Fetch();
}

absl::Status Sieve::UploadLayers(const Layers& layers) {
  if (uploaded_ == &layers) return absl::OkStatus();
  uploaded_ = nullptr;
  NQUEENS_ASSERT(layers.size() <= UINT16_MAX);
  std::vector<FootprintWords> footprints;
  std::vector<SquareList> square_lists;
  for (LayerId layer = 0; layer < layers.size(); ++layer) {
    footprints.push_back(std::bit_cast<FootprintWords>(layers.FootprintOf(layer)));
    square_lists.push_back(SquareListOf(layers, layer));
  }
  RETURN_IF_ERROR(footprints_.Assign(footprints));
  RETURN_IF_ERROR(square_lists_.Assign(square_lists));
  uploaded_ = &layers;
  return absl::OkStatus();
}

absl::StatusOr<uint32_t> Sieve::UploadNodes(const StackTree& stacks,
                                            std::span<const tree::Path> paths) {
  std::vector<Parent> parents;
  std::vector<ShortId> inherited;
  std::vector<Node> nodes;
  size_t most_candidates = 0;
  tree::Path latest;
  for (const tree::Path& path : paths) {
    const size_t length = path.size() - stacks.step_bytes();
    if (path.compare(0, length, latest) != 0) {
      latest = path.substr(0, length);
      const StackTree::Node& parent = stacks.NodeAt(latest);
      const auto begin = static_cast<uint32_t>(inherited.size());
      inherited.insert(inherited.end(), parent.candidates.begin(), parent.candidates.end());
      parents.push_back({std::bit_cast<FootprintWords>(parent.taken), begin,
                         static_cast<uint32_t>(inherited.size())});
      most_candidates = std::max(most_candidates, parent.candidates.size());
    }
    nodes.push_back({static_cast<uint32_t>(parents.size() - 1),
                     static_cast<LayerId>(NumberIn(path.substr(length)))});
  }
  RETURN_IF_ERROR(parents_.Assign(parents));
  RETURN_IF_ERROR(inherited_.Assign(inherited));
  RETURN_IF_ERROR(nodes_.Assign(nodes));
  return static_cast<uint32_t>(most_candidates);
}

absl::Status Sieve::Launch(const Arguments& arguments, const StopSignal& stop) {
  const uint32_t nodes = arguments.nodes.size;
  RETURN_IF_ERROR(device_.Launch(kFreezeProgram, {.blocks = nodes}, &arguments, stop));
  ASSIGN_OR_RETURN(simt::Shape shape, device_.FullShape(kRowsProgram, 0, kRowsWords));
  shape.blocks = nodes * kMostLines;
  RETURN_IF_ERROR(device_.Launch(kRowsProgram, shape, &arguments, stop));
  // A block keeps its place until its slowest warp ends.
  shape = {nodes * arguments.warps_of_node, simt::kWarpSize, kSiftWords};
  return device_.Launch(kSiftProgram, shape, &arguments, stop);
}

}  // namespace nqueens::stack::gpu
