#include "kernels/simt/emulator/emulator.h"

#include <cstring>

#include "absl/synchronization/mutex.h"
#include "kernels/simt/emulator/grid.h"
#include "kernels/simt/warp.h"

namespace nqueens::simt {
namespace {

ABSL_CONST_INIT absl::Mutex site_mutex(absl::kConstInit);
// The name and the copies of each.
std::vector<std::pair<const char*, uint32_t>> sites ABSL_GUARDED_BY(site_mutex);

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
  Profile& profile = profiles_[program.name];
  profile.shape = shape;
  Grid grid(shape, seed_ % 2 == 0, random_);
  if (meter_) grid.Meter(*meter_, profile.traffic);
  running_fault_hook = fault_hook_ ? &fault_hook_ : nullptr;
  RETURN_IF_ERROR(grid.Run([&] { program.emulated(arguments); }, stop));
  const absl::MutexLock lock(&site_mutex);
  for (size_t site = 0; site < grid.trips().size(); ++site) {
    if (grid.trips()[site].warps == 0) continue;
    Trips& trips = profile.trips[sites[site].first];
    trips = {trips.warps + grid.trips()[site].warps, trips.lanes + grid.trips()[site].lanes,
             sites[site].second};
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

void NoteAccess(const void* address, Access access) { Grid::Current().NoteAccess(address, access); }

size_t TripSite(const char* name, uint32_t copies) {
  const absl::MutexLock lock(&site_mutex);
  sites.emplace_back(name, copies);
  return sites.size() - 1;
}

void CountTrip(size_t site) { Grid::Current().CountTrip(site); }

}  // namespace emulated
}  // namespace nqueens::simt
