#include "tests/support/ptx/ptx_gpu.h"

#include <cstring>
#include <fstream>
#include <list>
#include <sstream>

#include "absl/strings/match.h"

namespace nqueens::ptx {
namespace {

// A part of each program's mangled name.
const std::map<std::string, std::string> kEntries = {{"stems-grow", "4Grow"},
                                                     {"stems-pairs", "CountPairs"},
                                                     {"stems-sizes", "AddSizes"},
                                                     {"stems-dot", "stems3gpu12DotArg"},
                                                     {"join", "4Join"},
                                                     {"tally", "5Tally"},
                                                     {"dot", "color3gpu12DotArg"},
                                                     {"doublesweep-light", "LightRules"},
                                                     {"doublesweep", "FullRules"},
                                                     {"cover-freeze", "6Freeze"},
                                                     {"cover-rows", "MakeRows"},
                                                     {"cover-sift", "4Sift"}};

constexpr uint32_t kBlocksAtOnce = 4;
constexpr int kLongestTurn = 1000;

class Block {
 public:
  Block(Launch& launch, uint32_t index) : launch_(launch), shared_(launch.shape) {
    for (uint32_t thread = 0; thread < launch.shape.block_size; thread += simt::kWarpSize)
      warps_.emplace_back(launch, shared_, index, thread);
  }

  // Gives each warp a turn of random length. False once all are done.
  bool Run(std::minstd_rand& random) {
    for (Warp& warp : warps_) warp.Run(static_cast<int>(random() % kLongestTurn));
    const auto count = [&](Warp::State state) {
      return std::ranges::count(warps_, state, &Warp::state);
    };
    if (count(Warp::State::kReady) > 0) return true;
    if (count(Warp::State::kAtBarrier) == 0) return false;
    if (count(Warp::State::kDone) > 0)
      launch_.fault.Update(absl::InternalError("a warp is missing from its block's barrier"));
    shared_.NoteBlockBarrier();
    for (Warp& warp : warps_) warp.PassBarrier();
    return true;
  }

 private:
  Launch& launch_;
  simt::SharedMemory shared_;
  std::vector<Warp> warps_;
};

}  // namespace

std::string BuiltText(const std::string& generation) {
  std::ostringstream text;
  text << std::ifstream(NQUEENS_PTX_FOLDER "/" + generation + ".ptx").rdbuf();
  return text.str();
}

absl::StatusOr<std::unique_ptr<PtxGpu>> PtxGpu::Load(const std::string& text) {
  ASSIGN_OR_RETURN(const std::vector<Function> functions, Parse(text));
  auto gpu = std::make_unique<PtxGpu>();
  for (const Function& function : functions) {
    for (const auto& [name, part] : kEntries) {
      if (absl::StrContains(function.name, part))
        gpu->programs_[name] = {function, std::vector<uint64_t>(function.code.size())};
    }
  }
  return gpu;
}

absl::Status PtxGpu::Upload(void* to, const void* from, size_t bytes) {
  RETURN_IF_ERROR(MarkWritten(to, bytes));
  return Download(to, from, bytes);
}

absl::Status PtxGpu::Download(void* to, const void* from, size_t bytes) {
  if (bytes != 0) std::memcpy(to, from, bytes);
  return absl::OkStatus();
}

absl::Status PtxGpu::Zero(void* memory, size_t bytes) {
  RETURN_IF_ERROR(MarkWritten(memory, bytes));
  std::memset(memory, 0, bytes);
  return absl::OkStatus();
}

absl::Status PtxGpu::MarkWritten(void* memory, size_t bytes) {
  char* const marks = memory_.MarksOf(static_cast<char*>(memory), bytes);
  if (marks == nullptr) return absl::InternalError("the host wrote out of bounds");
  std::memset(marks, 1, bytes);
  return absl::OkStatus();
}

absl::Status PtxGpu::Launch(std::string_view name, simt::Shape shape, const void* arguments,
                            const StopSignal& stop) {
  const auto found = programs_.find(name);
  if (found == programs_.end()) return absl::InternalError("the PTX lacks " + std::string(name));
  auto& [function, runs] = found->second;
  ptx::Launch launch = {function,
                        shape,
                        {static_cast<const char*>(arguments), function.parameter_bytes},
                        memory_,
                        runs};
  std::list<Block> blocks;
  for (uint32_t begun = 0; launch.fault.ok() && (begun < shape.blocks || !blocks.empty());) {
    if (stop.MustStop()) return absl::CancelledError();
    while (begun < shape.blocks && blocks.size() < kBlocksAtOnce)
      blocks.emplace_back(launch, begun++);
    blocks.remove_if([&](Block& block) { return !block.Run(random_); });
  }
  return launch.fault;
}

}  // namespace nqueens::ptx
