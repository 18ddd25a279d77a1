// Counts the bits of several vectors, lane by lane. Compiled once for each vector target.
#if defined(NQUEENS_STEMS_BIT_SUM_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_BIT_SUM_INL_H_
#undef NQUEENS_STEMS_BIT_SUM_INL_H_
#else
#define NQUEENS_STEMS_BIT_SUM_INL_H_
#endif

#include <array>
#include <utility>

#include "kernels/color/stems/tuning.h"
#include "kernels/color/stems/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// The sum of 2^i times the bits of planes[i], in the lanes that `kept` has all ones; else 0.
template <size_t kPlanes>
HWY_INLINE Words CountPlanes(const Words (&planes)[kPlanes], Words kept) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  // No instruction counts bits, so each nibble is looked up.
  const hn::Repartition<uint8_t, WordTag> bytes;
  alignas(16) static constexpr auto kCounts = [] {
    std::array<uint8_t, 16 * kPlanes> counts = {};
    for (size_t i = 0; i < counts.size(); ++i) counts[i] = std::popcount(i % 16) << i / 16;
    return counts;
  }();
  auto sum = hn::Zero(bytes);
  HWY_UNROLL(4) for (size_t plane = 0; plane < kPlanes; ++plane) {
    const auto look_up = [&](Words nibbles) HWY_ATTR {
      return hn::TableLookupBytes(
          hn::LoadDup128(bytes, &kCounts[16 * plane]),
          hn::BitCast(bytes, hn::And(nibbles, hn::Set(WordTag(), 0x0F0F0F0F))));
    };
    sum = hn::Add(sum, hn::Add(look_up(planes[plane]), look_up(hn::ShiftRight<4>(planes[plane]))));
  }
  // All ones is -1, so two products both add the bytes and apply the mask.
#if HWY_TARGET == HWY_AVX3
  return {_mm512_madd_epi16(_mm512_maddubs_epi16(sum.raw, kept.raw), _mm512_set1_epi16(-1))};
#else
  return {_mm256_madd_epi16(_mm256_maddubs_epi16(sum.raw, kept.raw), _mm256_set1_epi16(-1))};
#endif
#else
  Words sum = hn::PopulationCount(planes[kPlanes - 1]);
  HWY_UNROLL(4) for (size_t plane = kPlanes - 1; plane > 0; --plane) {
    sum = hn::Add(hn::Add(sum, sum), hn::PopulationCount(planes[plane - 1]));
  }
  return hn::And(sum, kept);
#endif
}

// Adds kTerms vectors bit by bit, with carry-save adders. Set bits are rare, so a few planes nearly
// always hold the sum.
template <int kTerms>
class BitSum {
 public:
  // Term i is `term(i)`.
  template <class Term>
  static HWY_INLINE Words Count(const Term& term, Words kept) {
#if HWY_TARGET == HWY_AVX3_DL
    // One instruction counts a vector's bits, which is no more than an adder takes.
    Words all = hn::PopulationCount(term(0));
    HWY_UNROLL(32)
    for (int i = 1; i < kTerms; ++i) {
      all = hn::Add(all, hn::PopulationCount(term(i)));
      // Or else the compiler would count all terms first, and run out of registers.
      if (kTerms > 12 && i % 4 == 0) asm("" : "+v"(all.raw) : : "memory");
    }
    return hn::And(all, kept);
#else
    BitSum sum;
    sum.AddFrom<0>(term);
    if constexpr (kTerms >> kPlanes != 0) {
      if (HWY_UNLIKELY(!IsZero(sum.spilled_))) {
        // Or else every term would be copied, to keep it for this rare case.
        asm volatile("" ::: "memory");
        Words count = hn::Zero(WordTag());
        HWY_UNROLL(32)
        for (int i = 0; i < kTerms; ++i) count = hn::Add(count, CountPlanes({term(i)}, kept));
        return count;
      }
    }
    return CountPlanes(sum.planes_, kept);
#endif
  }

 private:
  static constexpr int kPlanes = std::min<int>(PlanesFor(kTerms), std::bit_width(unsigned{kTerms}));

  HWY_INLINE BitSum() {}  // An implicit one would not be compiled for this target.

  static HWY_INLINE bool IsZero(Words words) {
#if HWY_TARGET == HWY_AVX2
    return _mm256_testz_si256(words.raw, words.raw) != 0;
#else
    return hn::AllFalse(WordTag(), hn::Ne(words, hn::Zero(WordTag())));
#endif
  }

  // Leaves the low bit of the three in `sum`, and returns the high one.
  static HWY_INLINE Words FullAdd(Words& sum, Words first, Words second) {
#if HWY_TARGET <= HWY_AVX3
    // In this order, no operand has to be copied before it is overwritten.
    constexpr int kParity = 0x96;
    constexpr int kSameOrElseNotThird = 0xD4;
    sum.raw = _mm512_ternarylogic_epi32(sum.raw, first.raw, second.raw, kParity);
    return {_mm512_ternarylogic_epi32(first.raw, second.raw, sum.raw, kSameOrElseNotThird)};
#else
    const Words odd = hn::Xor(first, second);
    const Words carry = hn::Or(hn::And(first, second), hn::And(odd, sum));
    sum = hn::Xor(sum, odd);
    return carry;
#endif
  }

  template <int kIndex, class Term>
  HWY_INLINE void AddFrom(const Term& term) {
    Add<0, kIndex>(term(kIndex));
    if constexpr (kIndex + 1 < kTerms) AddFrom<kIndex + 1>(term);
  }

  // Takes the kIndex-th of the kTerms >> kPlane vectors that reach a plane.
  template <int kPlane, int kIndex>
  HWY_INLINE void Add(Words bits) {
    if constexpr (kPlane == kPlanes) {
      spilled_ = kIndex == 0 ? bits : hn::Or(spilled_, bits);
    } else if constexpr (kIndex == 0) {
      planes_[kPlane] = bits;
    } else if constexpr (kIndex % 2 == 0) {
      Add<kPlane + 1, kIndex / 2 - 1>(FullAdd(planes_[kPlane], waiting_[kPlane], bits));
    } else if constexpr (kIndex + 1 < kTerms >> kPlane) {
      waiting_[kPlane] = bits;
    } else {
      Add<kPlane + 1, kIndex / 2>(hn::And(planes_[kPlane], bits));
      planes_[kPlane] = hn::Xor(planes_[kPlane], bits);
    }
  }

  Words planes_[kPlanes];
  Words waiting_[kPlanes];
  Words spilled_;
};

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
