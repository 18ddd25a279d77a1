#include "kernels/simt/emulator/emulator.h"

#include <cstring>

#include "kernels/simt/emulator/grid.h"
#include "kernels/simt/warp.h"

namespace nqueens::simt {
namespace {

constexpr uint32_t kBlocksAtOnce = 4;

thread_local const FaultHook* running_fault_hook = nullptr;

}  // namespace

absl::StatusOr<void*> EmulatedGpu::Allocate(size_t bytes) {
  // Device memory does not start at zero either.
  return std::memset(::operator new(bytes), 0xA5, bytes);
}

void EmulatedGpu::Free(void* memory) { ::operator delete(memory); }

absl::Status EmulatedGpu::Upload(void* to, const void* from, size_t bytes) {
  if (bytes != 0) std::memcpy(to, from, bytes);
  return absl::OkStatus();
}

absl::Status EmulatedGpu::Download(void* to, const void* from, size_t bytes) {
  return Upload(to, from, bytes);
}

absl::Status EmulatedGpu::Zero(void* memory, size_t bytes) {
  std::memset(memory, 0, bytes);
  return absl::OkStatus();
}

absl::Status EmulatedGpu::Launch(std::string_view name, Shape shape, const void* arguments,
                                 const StopSignal& stop) {
  ASSIGN_OR_RETURN(const Program program, FindProgram(programs_, name));
  running_fault_hook = fault_hook_ ? &fault_hook_ : nullptr;
  for (uint32_t first = 0; first < shape.blocks; first += kBlocksAtOnce) {
    Grid grid(shape, first, std::min(kBlocksAtOnce, shape.blocks - first), seed_ % 2 == 0, random_);
    RETURN_IF_ERROR(grid.Run([&] { program.emulated(arguments); }, stop));
  }
  return absl::OkStatus();
}

inline namespace emulated {

using Meeting = Grid::Meeting;

uint32_t ThreadInBlock() { return Grid::Current().thread(); }
uint32_t BlockSize() { return Grid::Current().shape().block_size; }
uint32_t BlockIndex() { return Grid::Current().block(); }
uint32_t BlockCount() { return Grid::Current().shape().blocks; }

LaneMask Ballot(LaneMask mask, bool vote) {
  return Grid::Current().Meet(Meeting::kBallot, mask, vote ? 1 : 0);
}

uint32_t Shuffle(LaneMask mask, uint32_t value, uint32_t lane) {
  return Grid::Current().Meet(Meeting::kShuffle, mask, value, lane);
}

void SyncWarp(LaneMask mask) { Grid::Current().Meet(Meeting::kSyncWarp, mask); }
void SyncBlock() { Grid::Current().Meet(Meeting::kSyncBlock, kAllLanes); }

bool HasReduce() { return Grid::Current().has_reduce(); }

uint32_t ReduceAdd(LaneMask mask, uint32_t value) {
  if (!HasReduce()) Grid::Current().Fail("this device has no reduce instruction");
  return Grid::Current().Meet(Meeting::kReduce, mask, value);
}

uint32_t LoadShared(uint32_t word) {
  Grid& grid = Grid::Current();
  uint32_t value = 0;
  if (const char* fault = grid.shared().Load(grid.thread(), word, value)) grid.Fail(fault);
  return value;
}

void StoreShared(uint32_t word, uint32_t value) {
  Grid& grid = Grid::Current();
  if (const char* fault = grid.shared().Store(grid.thread(), word, value)) grid.Fail(fault);
}

uint32_t Exposed(uint32_t word) {
  if (running_fault_hook != nullptr) (*running_fault_hook)(FaultSite::kSlice, {&word, 1});
  return word;
}

void CheckBounds(uint32_t index, uint32_t size) {
  if (index >= size) Grid::Current().Fail("global memory was accessed out of bounds");
}

}  // namespace emulated
}  // namespace nqueens::simt
