// The vectors of the stems kernel. Compiled once for each vector target.
#if defined(NQUEENS_STEMS_WORDS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_WORDS_INL_H_
#undef NQUEENS_STEMS_WORDS_INL_H_
#else
#define NQUEENS_STEMS_WORDS_INL_H_
#endif

#include <cstdint>
#include <functional>
#include <numeric>

#include "hwy/highway.h"
#include "kernels/simd/packer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using WordTag = hn::ScalableTag<uint32_t>;
using Words = hn::Vec<WordTag>;
using WordMask = hn::Mask<WordTag>;
using WordPacker = nqueens::HWY_NAMESPACE::Packer<WordTag>;

inline constexpr size_t kLanes = hn::MaxLanes(WordTag());
inline constexpr size_t kWordBits = 32;

HWY_INLINE Words Broadcast(uint32_t word) { return hn::Set(WordTag(), word); }
HWY_INLINE Words LoadWords(const uint32_t* from) { return hn::Load(WordTag(), from); }
HWY_INLINE WordMask IsNonzero(Words words) { return hn::Ne(words, hn::Zero(WordTag())); }
HWY_INLINE void StoreZeros(uint32_t* to) { hn::StoreU(hn::Zero(WordTag()), WordTag(), to); }

// Gives vector i the lanes i of all. Each round deals the even lanes of two neighbors to one
// vector, and the odd ones to another.
HWY_INLINE void TransposeLanes(Words (&square)[kLanes]) {
  HWY_UNROLL(4) for (size_t round = 1; round < kLanes; round *= 2) {
    Words dealt[kLanes];
    HWY_UNROLL(8) for (size_t i = 0; i < kLanes / 2; ++i) {
      dealt[i] = hn::ConcatEven(WordTag(), square[2 * i + 1], square[2 * i]);
      dealt[i + kLanes / 2] = hn::ConcatOdd(WordTag(), square[2 * i + 1], square[2 * i]);
    }
    HWY_UNROLL(16) for (size_t i = 0; i < kLanes; ++i) square[i] = dealt[i];
  }
}

HWY_INLINE uint32_t XorOfLanes(Words words) {
  alignas(64) uint32_t lanes[kLanes];
  hn::Store(words, WordTag(), lanes);
  return std::reduce(lanes, lanes + kLanes, 0U, std::bit_xor());
}
HWY_INLINE uint32_t SumOfLanes(Words words) {
  return hn::GetLane(hn::SumOfLanes(WordTag(), words));
}

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
