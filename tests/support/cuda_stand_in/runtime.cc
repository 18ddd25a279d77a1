// The calls of the CUDA runtime that the program makes, which the linker puts in place of the real
// ones. CUDA_STAND_IN describes the machine: "no-driver", "old-driver", or its cards' kinds with
// commas between.
#include <cstring>
#include <deque>

#include "absl/strings/str_split.h"
#include "tests/support/cuda_stand_in/card.h"

// In two steps, since some names are macros.
#define WRAPPED(function) __wrap_##function
#define STAND_IN(function) WRAPPED(function)

namespace {

using nqueens::stand_in::Card;

std::string Machine() {
  const char* const machine = std::getenv("CUDA_STAND_IN");
  return machine != nullptr ? machine : "good";
}

bool HasDriver() { return !Machine().ends_with("-driver"); }

std::deque<Card>& Cards() {
  static auto& cards = *[] {
    auto* const all = new std::deque<Card>;
    for (const auto kind : absl::StrSplit(Machine(), ',', absl::SkipEmpty())) {
      all->emplace_back(std::string(kind));
    }
    return all;
  }();
  return cards;
}

thread_local int current_card = 0;

cudaError_t Check(int card) {
  if (!HasDriver()) return cudaErrorInsufficientDriver;
  if (Cards().empty()) return cudaErrorNoDevice;
  return card >= 0 && card < std::ssize(Cards()) ? cudaSuccess : cudaErrorInvalidDevice;
}

// Any other stream than the thread's own would make the host threads wait for each other.
template <typename Call>
cudaError_t OnCard(const Call& call, cudaStream_t stream = cudaStreamPerThread) {
  if (stream != cudaStreamPerThread) return cudaErrorInvalidResourceHandle;
  cudaError_t error = Check(current_card);
  if (error == cudaSuccess) error = Cards()[current_card].Enter();
  return error == cudaSuccess ? call(Cards()[current_card]) : error;
}

}  // namespace

extern "C" {

cudaError_t STAND_IN(cudaDriverGetVersion)(int* version) {
  *version = HasDriver() ? CUDART_VERSION : Machine() == "old-driver" ? 11080 : 0;
  return cudaSuccess;
}

cudaError_t STAND_IN(cudaGetDeviceCount)(int* count) {
  *count = HasDriver() ? static_cast<int>(Cards().size()) : 0;
  return Check(0);
}

cudaError_t STAND_IN(cudaGetDeviceProperties)(cudaDeviceProp* properties, int card) {
  *properties = {};
  std::strcpy(properties->name, "Stand-in");
  properties->uuid.bytes[0] = static_cast<char>(card);
  properties->major = 8;
  properties->minor = 6;
  properties->multiProcessorCount = 1;
  properties->maxThreadsPerMultiProcessor = 256;
  properties->sharedMemPerBlock = Card::kDefaultSharedBytes;
  properties->sharedMemPerBlockOptin = Card::kMostSharedBytes;
  properties->l2CacheSize = 1 << 20;
  return Check(card);
}

cudaError_t STAND_IN(cudaSetDevice)(int card) {
  if (const cudaError_t error = Check(card); error != cudaSuccess) return error;
  current_card = card;
  return Cards()[card].Enter();
}

cudaError_t STAND_IN(cudaSetDeviceFlags)(unsigned /*flags*/) { return Check(current_card); }

cudaError_t STAND_IN(cudaMemGetInfo)(size_t* free_bytes, size_t* total_bytes) {
  *free_bytes = *total_bytes = Card::kClaimedBytes;
  return OnCard([](Card& /*card*/) { return cudaSuccess; });
}

cudaError_t STAND_IN(cudaFuncSetAttribute)(const void* function, cudaFuncAttribute attribute,
                                           int value) {
  if (attribute != cudaFuncAttributeMaxDynamicSharedMemorySize) return cudaErrorInvalidValue;
  return OnCard([&](Card& card) { return card.AllowShared(function, value); });
}

cudaError_t STAND_IN(cudaOccupancyMaxActiveBlocksPerMultiprocessor)(int* blocks,
                                                                    const void* /*function*/,
                                                                    int size, size_t shared_bytes) {
  *blocks = Card::ResidentBlocks(size, shared_bytes);
  return OnCard([](Card& /*card*/) { return cudaSuccess; });
}

cudaError_t STAND_IN(cudaMalloc)(void** memory, size_t bytes) {
  return OnCard([&](Card& card) { return card.Allocate(memory, bytes); });
}

cudaError_t STAND_IN(cudaFree)(void* memory) {
  return OnCard([&](Card& card) { return card.Free(memory); });
}

cudaError_t STAND_IN(cudaMemcpyAsync)(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                                      cudaStream_t stream) {
  return OnCard([&](Card& card) { return card.Copy(to, from, bytes, kind); }, stream);
}

cudaError_t STAND_IN(cudaMemsetAsync)(void* memory, int value, size_t bytes, cudaStream_t stream) {
  return OnCard([&](Card& card) { return card.Set(memory, value, bytes); }, stream);
}

cudaError_t STAND_IN(cudaLaunchKernel)(const void* function, dim3 blocks, dim3 threads,
                                       void** arguments, size_t shared_bytes, cudaStream_t stream) {
  const nqueens::simt::Shape shape = {blocks.x, threads.x,
                                      static_cast<uint32_t>(shared_bytes / sizeof(uint32_t))};
  return OnCard([&](Card& card) { return card.Launch(function, shape, arguments[0]); }, stream);
}

cudaError_t STAND_IN(cudaStreamSynchronize)(cudaStream_t stream) {
  return OnCard([](Card& card) { return card.Synchronize(); }, stream);
}

}  // extern "C"
