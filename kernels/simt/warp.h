// What device code may use. Under nvcc these are CUDA's intrinsics; under any other compiler they
// call the warp emulator, so that one source serves both.
//
// Every lane named in a mask must make the same call with the same mask. A vote or a shuffle orders
// execution only: shared memory passed between lanes needs a Sync.
#pragma once

#include <cstdint>
#include <type_traits>

#include "kernels/simt/launch.h"

#ifdef __CUDACC__
#define NQUEENS_DEVICE __device__ __forceinline__
#define NQUEENS_SIMT_TARGET on_cuda
#define NQUEENS_ROLLED _Pragma("unroll 1")
#define NQUEENS_UNROLLED _Pragma("unroll")
#else
#define NQUEENS_DEVICE inline
#define NQUEENS_SIMT_TARGET emulated
#define NQUEENS_ROLLED
#define NQUEENS_UNROLLED
#endif

namespace nqueens::simt {
inline namespace NQUEENS_SIMT_TARGET {

// Two neighboring words of shared memory, which one instruction moves. Pair i is at word 2i.
struct alignas(8) WordPair {
  uint32_t first;
  uint32_t second;
};

#ifdef __CUDACC__

extern __shared__ __align__(16) uint32_t shared_words[];

NQUEENS_DEVICE uint32_t ThreadInBlock() { return threadIdx.x; }
NQUEENS_DEVICE uint32_t BlockSize() { return blockDim.x; }
NQUEENS_DEVICE uint32_t BlockIndex() { return blockIdx.x; }
NQUEENS_DEVICE uint32_t BlockCount() { return gridDim.x; }

NQUEENS_DEVICE LaneMask Ballot(LaneMask mask, bool vote) { return __ballot_sync(mask, vote); }
NQUEENS_DEVICE uint32_t Shuffle(LaneMask mask, uint32_t value, uint32_t lane) {
  return __shfl_sync(mask, value, lane);
}
NQUEENS_DEVICE void SyncWarp(LaneMask mask) { __syncwarp(mask); }
NQUEENS_DEVICE void SyncBlock() { __syncthreads(); }

#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ >= 800
NQUEENS_DEVICE bool HasReduce() { return true; }
NQUEENS_DEVICE uint32_t ReduceAdd(LaneMask mask, uint32_t value) {
  return __reduce_add_sync(mask, value);
}
#else
NQUEENS_DEVICE bool HasReduce() { return false; }
NQUEENS_DEVICE uint32_t ReduceAdd(LaneMask, uint32_t) { __builtin_unreachable(); }
#endif

NQUEENS_DEVICE uint32_t LoadShared(uint32_t word) { return shared_words[word]; }
NQUEENS_DEVICE void StoreShared(uint32_t word, uint32_t value) { shared_words[word] = value; }
NQUEENS_DEVICE WordPair LoadSharedPair(uint32_t pair) {
  return reinterpret_cast<const WordPair*>(shared_words)[pair];
}
NQUEENS_DEVICE void StoreSharedPair(uint32_t pair, WordPair words) {
  reinterpret_cast<WordPair*>(shared_words)[pair] = words;
}
NQUEENS_DEVICE WordQuad LoadSharedQuad(uint32_t quad) {
  return reinterpret_cast<const WordQuad*>(shared_words)[quad];
}
NQUEENS_DEVICE void StoreSharedQuad(uint32_t quad, const WordQuad& words) {
  reinterpret_cast<WordQuad*>(shared_words)[quad] = words;
}
NQUEENS_DEVICE void CheckBounds(uint32_t, uint32_t) {}
NQUEENS_DEVICE uint32_t Exposed(uint32_t word) { return word; }
// The same value. What follows from it is worked out anew each time, and so holds no registers
// through the loops around this call.
NQUEENS_DEVICE uint32_t Fresh(uint32_t value) {
  asm volatile("" : "+r"(value));
  return value;
}
template <typename T>
NQUEENS_DEVICE Global<T> Fresh(Global<T> array) {
  asm volatile("" : "+l"(array.data));
  __builtin_assume(__isGlobal(array.data));
  return array;
}

NQUEENS_DEVICE uint32_t FetchAdd(uint32_t* word, uint32_t value) { return atomicAdd(word, value); }
NQUEENS_DEVICE uint64_t FetchAdd(uint64_t* word, uint64_t value) {
  return atomicAdd(reinterpret_cast<unsigned long long*>(word), value);
}
// Before sm_90, ptxas does not trust a warp to converge after a loop that has an atomicAdd, even if
// the old value goes unused.
NQUEENS_DEVICE void AddTo(uint32_t* word, uint32_t value) {
  asm volatile("red.global.add.u32 [%0], %1;" ::"l"(__cvta_generic_to_global(word)), "r"(value)
               : "memory");
}

NQUEENS_DEVICE uint32_t PopCount(uint32_t bits) { return __popc(bits); }
NQUEENS_DEVICE uint32_t BitWidth(uint32_t bits) { return 32 - __clz(bits); }
NQUEENS_DEVICE uint32_t RotateLeft(uint32_t bits, uint32_t turn) {
  return __funnelshift_l(bits, bits, turn);
}

#else

uint32_t ThreadInBlock();
uint32_t BlockSize();
uint32_t BlockIndex();
uint32_t BlockCount();

LaneMask Ballot(LaneMask mask, bool vote);
uint32_t Shuffle(LaneMask mask, uint32_t value, uint32_t lane);
void SyncWarp(LaneMask mask);
void SyncBlock();

// The reduce instruction came with sm_80. It wraps at 32 bits.
bool HasReduce();
uint32_t ReduceAdd(LaneMask mask, uint32_t value);

uint32_t LoadShared(uint32_t word);
void StoreShared(uint32_t word, uint32_t value);
inline WordPair LoadSharedPair(uint32_t pair) {
  return {LoadShared(2 * pair), LoadShared(2 * pair + 1)};
}
inline void StoreSharedPair(uint32_t pair, WordPair words) {
  StoreShared(2 * pair, words.first);
  StoreShared(2 * pair + 1, words.second);
}
inline WordQuad LoadSharedQuad(uint32_t quad) {
  WordQuad words;
  for (uint32_t i = 0; i < 4; ++i) words.words[i] = LoadShared(4 * quad + i);
  return words;
}
inline void StoreSharedQuad(uint32_t quad, const WordQuad& words) {
  for (uint32_t i = 0; i < 4; ++i) StoreShared(4 * quad + i, words.words[i]);
}
void CheckBounds(uint32_t index, uint32_t size);
// The same word, unless a test's fault hook damages it.
uint32_t Exposed(uint32_t word);
template <typename T>
T Fresh(T value) {
  return value;
}

// Lanes take turns on one thread, and only at the calls above.
template <typename Word>
Word FetchAdd(Word* word, Word value) {
  *word += value;
  return *word - value;
}
inline void AddTo(uint32_t* word, uint32_t value) { *word += value; }

inline uint32_t PopCount(uint32_t bits) { return __builtin_popcount(bits); }
inline uint32_t BitWidth(uint32_t bits) { return bits == 0 ? 0 : 32 - __builtin_clz(bits); }
inline uint32_t RotateLeft(uint32_t bits, uint32_t turn) {
  return bits << turn % 32 | bits >> (0 - turn) % 32;
}

#endif

NQUEENS_DEVICE uint32_t Lane() { return ThreadInBlock() % kWarpSize; }
NQUEENS_DEVICE uint32_t ThreadInGrid() { return BlockIndex() * BlockSize() + ThreadInBlock(); }
// All lanes must call it, and all get the value of one. A loop that depends on a value which ptxas
// does not know to be common has it check for divergence before every vote and shuffle. It knows
// that of a reduction, but before sm_90 not of a shuffle.
NQUEENS_DEVICE uint32_t Common(uint32_t value, uint32_t lane) {
  return HasReduce() ? ReduceAdd(kAllLanes, Lane() == lane ? value : 0)
                     : Shuffle(kAllLanes, value, lane);
}
// All lanes must call it.
NQUEENS_DEVICE uint32_t WarpInBlock() { return Common(ThreadInBlock() / kWarpSize, 0); }
// All lanes must call it.
NQUEENS_DEVICE uint32_t WarpInGrid() {
  return BlockIndex() * (BlockSize() / kWarpSize) + WarpInBlock();
}
NQUEENS_DEVICE uint32_t LowestBit(uint32_t bits) { return bits & (0 - bits); }
// `bits` is not zero.
NQUEENS_DEVICE uint32_t TopIndex(uint32_t bits) { return BitWidth(bits) - 1; }

// This lane's place among those of `lanes`.
NQUEENS_DEVICE uint32_t RankIn(LaneMask lanes) { return PopCount(lanes & ((1U << Lane()) - 1)); }

NQUEENS_DEVICE uint32_t Min(uint32_t first, uint32_t second) {
  return first < second ? first : second;
}

// The first place from `first` on that passes a test, which all later ones pass too; at most
// `last`.
template <typename Test>
NQUEENS_DEVICE uint32_t FirstPlace(uint32_t first, uint32_t last, const Test& test) {
  NQUEENS_ROLLED
  while (first < last) {
    const uint32_t middle = (first + last) / 2;
    const bool passes = test(middle);
    first = passes ? first : middle + 1;
    last = passes ? middle : last;
  }
  return first;
}

template <typename T>
NQUEENS_DEVICE T& At(Global<T> array, uint32_t index) {
  CheckBounds(index, array.size);
  return array.data[index];
}

template <typename T>
NQUEENS_DEVICE void Store(Global<T> array, uint32_t index, const T& value) {
  At(array, index) = value;
}

// Atomic.
NQUEENS_DEVICE void Add(Global<uint32_t> array, uint32_t index, uint32_t amount) {
  AddTo(&At(array, index), amount);
}

// The elements from `first` on, of which there may be none.
template <typename T>
NQUEENS_DEVICE Global<T> From(Global<T> array, uint32_t first) {
  return {array.data + first, array.size - Min(first, array.size)};
}

// Adds to a counter once for the warp, and tells every lane its old value. All lanes must call it.
NQUEENS_DEVICE uint32_t WarpFetchAdd(Global<uint32_t> counters, uint32_t index, uint32_t amount) {
  return Shuffle(kAllLanes, Lane() == 0 ? FetchAdd(&At(counters, index), amount) : 0, 0);
}

// Combines the values of each kLanes neighbors, and gives them all the result. All lanes must call
// it, and the next three.
template <uint32_t kLanes, typename Combine>
NQUEENS_DEVICE uint32_t CombineAmong(uint32_t value, const Combine& combine) {
  NQUEENS_UNROLLED
  for (uint32_t gap = kLanes / 2; gap > 0; gap /= 2)
    value = combine(value, Shuffle(kAllLanes, value, Lane() ^ gap));
  return value;
}

template <uint32_t kLanes>
NQUEENS_DEVICE uint32_t MinAmong(uint32_t value) {
  return CombineAmong<kLanes>(value, [](uint32_t own, uint32_t other) { return Min(own, other); });
}

NQUEENS_DEVICE uint32_t WarpOr(uint32_t value) {
  return CombineAmong<kWarpSize>(value, [](uint32_t own, uint32_t other) { return own | other; });
}

NQUEENS_DEVICE uint32_t WarpXor(uint32_t value) {
  return CombineAmong<kWarpSize>(value, [](uint32_t own, uint32_t other) { return own ^ other; });
}

// All lanes must call it, and all get the sum.
NQUEENS_DEVICE uint32_t WarpSum(uint32_t value) {
  if (HasReduce()) return ReduceAdd(kAllLanes, value);
  return CombineAmong<kWarpSize>(value, [](uint32_t own, uint32_t other) { return own + other; });
}

// Bit j of lane i becomes bit i of lane j. All lanes must call it.
NQUEENS_DEVICE uint32_t TransposeBits(uint32_t bits, uint32_t lane = Lane()) {
  for (uint32_t width = kWarpSize / 2; width != 0; width /= 2) {
    const bool is_upper = (lane & width) != 0;
    const uint32_t kept = UINT32_MAX / ((1U << width) + 1) << (is_upper ? width : 0);
    const uint32_t other = Shuffle(kAllLanes, bits, lane ^ width);
    const uint32_t turn = is_upper ? kWarpSize - width : width;
    bits = (bits & kept) | (RotateLeft(other, turn) & ~kept);
  }
  return bits;
}

// Adds every lane's value to one of the totals. All lanes must call it.
NQUEENS_DEVICE void AddToTotal(Global<Total> totals, uint32_t index, uint64_t value) {
  // The first lanes take a limb each, so that one instruction adds them all.
  uint32_t own = 0;
  for (uint32_t limb = 0; limb < sizeof(Total) / sizeof(uint64_t); ++limb) {
    const uint32_t sum = WarpSum(static_cast<uint32_t>(value) & ((1U << Total::kLimbBits) - 1));
    own = Lane() == limb ? sum : own;
    value >>= Total::kLimbBits;
  }
  if (own != 0) FetchAdd(&At(totals, index).limbs[Lane()], uint64_t{own});
}

#ifdef __CUDACC__

template <typename Arguments, void (*kBody)(const Arguments&)>
__global__ void Enter(const Arguments arguments) {
  kBody(arguments);
}

// Left alone, the compiler takes more registers than it needs, and so fewer warps are resident.
template <typename Arguments, void (*kBody)(const Arguments&), typename Registers>
#if __CUDACC_VER_MAJOR__ * 100 + __CUDACC_VER_MINOR__ >= 1204
__maxnreg__(Registers::kMost)
#endif
    __global__ void EnterWithin(const Arguments arguments) {
  kBody(arguments);
}

template <typename Arguments, void (*kBody)(const Arguments&), typename Registers = void>
Program ProgramOf(const char* name) {
  void (*entry)(Arguments);
  if constexpr (std::is_void_v<Registers>) {
    entry = &Enter<Arguments, kBody>;
  } else {
    entry = &EnterWithin<Arguments, kBody, Registers>;
  }
  return {name, reinterpret_cast<const void*>(entry), nullptr, sizeof(Arguments)};
}

#else

template <typename Arguments, void (*kBody)(const Arguments&), typename Registers = void>
Program ProgramOf(const char* name) {
  return {name, nullptr,
          [](const void* arguments) { kBody(*static_cast<const Arguments*>(arguments)); },
          sizeof(Arguments)};
}

#endif

}  // namespace NQUEENS_SIMT_TARGET
}  // namespace nqueens::simt
