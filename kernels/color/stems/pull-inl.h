// The inner loop of step 2: copies the placements that leave a square free, with a queen on it.
// Compiled once for each vector target.
#if defined(NQUEENS_STEMS_PULL_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_PULL_INL_H_
#undef NQUEENS_STEMS_PULL_INL_H_
#else
#define NQUEENS_STEMS_PULL_INL_H_
#endif

#include <array>
#include <bit>

#include "hwy/cache_control.h"
#include "kernels/color/stems/groups-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// Groups are too short for the processor to see them coming. A null pointer asks for nothing.
HWY_INLINE void PrefetchLine(const Part*& ahead) {
  HWY_UNROLL(4) for (size_t part = 0; part < kParts; ++part) hwy::Prefetch(ahead + part * kGap);
  ahead += kPartsOfLine;
}
HWY_INLINE void PrefetchLine(std::nullptr_t /*ahead*/) {}

// A vector with one diagonal of a part in each lane. It is filled faster from memory than from a
// register.
HWY_INLINE Words BitOfParts(size_t diagonal) {
  static constexpr auto kBits = [] {
    std::array<uint32_t, kWordBits> bits = {};
    for (size_t i = 0; i < kWordBits; ++i) bits[i] = UINT32_MAX / Part(~0U) << i % kPartBits;
    return bits;
  }();
  return Broadcast(kBits[diagonal]);
}

// Each version appends the children of [from, end) at `to`, and returns their end. It may write a
// line beyond that. The square's two diagonals are given by their numbers.
#if HWY_TARGET == HWY_AVX3_DL

// Few parents have a child. So the indexes of those among 64 are found once, and then one
// permutation of two vectors fetches a part of 32 of them.
template <class Ahead>
HWY_INLINE Part* PullChildren(const Part* from, const Part* end, size_t rising, size_t falling,
                              Ahead ahead, Part* to) {
  const __m512i rising_bit = BitOfParts(rising).raw;
  const __m512i falling_bit = BitOfParts(falling).raw;
  // The arrays that have those two diagonals, and then the others.
  const size_t order[] = {rising / kPartBits * kGap, (2 + falling / kPartBits) * kGap,
                          (1 - rising / kPartBits) * kGap, (3 - falling / kPartBits) * kGap};
  const __m512i all_indexes = hn::Iota(hn::Full512<uint8_t>(), 0).raw;
  for (; from < end; from += 2 * kPartsOfLine) {
    PrefetchLine(ahead);
    PrefetchLine(ahead);
    const Part* const second = from + kPartsOfLine;
    const auto leave_free = [&](const Part* line, __mmask32 lanes) HWY_ATTR {
      return _mm512_mask_test_epi16_mask(
          _mm512_mask_test_epi16_mask(lanes, _mm512_load_si512(line + order[0]), rising_bit),
          _mm512_load_si512(line + order[1]), falling_bit);
    };
    const __mmask64 survivors =
        _mm512_kunpackd(leave_free(second, -__mmask32{second < end}), leave_free(from, UINT32_MAX));
    const __m512i indexes = _mm512_mask_compress_epi8(all_indexes, survivors, all_indexes);
    const auto store = [&](__m256i some_indexes, Part* line) HWY_ATTR {
      const __m512i picks = _mm512_cvtepu8_epi16(some_indexes);
      const auto picked = [&](size_t part) HWY_ATTR {
        return _mm512_permutex2var_epi16(_mm512_load_si512(from + part), picks,
                                         _mm512_load_si512(second + part));
      };
      // All are loaded before any is stored, so that no load waits for a store's address.
      const __m512i parts[] = {_mm512_xor_si512(picked(order[0]), rising_bit),
                               _mm512_xor_si512(picked(order[1]), falling_bit), picked(order[2]),
                               picked(order[3])};
      HWY_UNROLL(4)
      for (size_t i = 0; i < kParts; ++i) _mm512_storeu_si512(line + order[i], parts[i]);
    };
    const size_t count = std::popcount(survivors);
    store(_mm512_castsi512_si256(indexes), to);
    if (HWY_UNLIKELY(count > kPartsOfLine))
      store(_mm512_extracti64x4_epi64(indexes, 1), to + kPartsOfLine);
    to += count;
  }
  return to;
}

#else

template <class Ahead>
HWY_INLINE Part* PullChildren(const Part* from, const Part* end, size_t rising, size_t falling,
                              Ahead ahead, Part* to) {
  const Words rising_bit = BitOfParts(rising);
  const Words falling_bit = BitOfParts(falling);
  for (; from < end; from += kPartsOfLine) {
    PrefetchLine(ahead);
    HWY_UNROLL(4) for (size_t i = 0; i < kPartsOfLine; i += kLanes) {
      // A diagonal that was free is now taken, and one that was taken shows as free.
      const Words risings = hn::Xor(LoadWords(from + i), rising_bit);
      const Words fallings = hn::Xor(LoadWords(from + i + kGap), falling_bit);
#if HWY_TARGET <= HWY_AVX3
      const WordPacker survivors({_mm512_mask_testn_epi32_mask(
          _mm512_testn_epi32_mask(risings.raw, rising_bit.raw), fallings.raw, falling_bit.raw)});
#else
      const WordPacker survivors(hn::Eq(
          hn::OrAnd(hn::And(risings, rising_bit), fallings, falling_bit), hn::Zero(WordTag())));
#endif
      survivors.Store(risings, to);
      survivors.Store(fallings, to + kGap);
      to += survivors.count();
    }
  }
  return to;
}

#endif

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
