// Step 3: transposes placements into a word for each diagonal. Compiled once for each vector
// target.
#if defined(NQUEENS_STEMS_SLICE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_SLICE_INL_H_
#undef NQUEENS_STEMS_SLICE_INL_H_
#else
#define NQUEENS_STEMS_SLICE_INL_H_
#endif

#include <array>

#include "kernels/color/stems/groups-inl.h"
#include "kernels/color/stems/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// For each diagonal, which of 32 placements leave it free. Their order is the same for all.
// The falling diagonals are reversed, so that both kinds rise with the row.
struct alignas(64) Slices {
  std::array<uint32_t, 2 * kWordBits> words;

  uint32_t* rising() { return words.data(); }
  uint32_t* falling() { return words.data() + kWordBits; }

  // The XOR of its lanes is zero, unless a bit has changed.
  HWY_INLINE Words Parity() const {
    Words parity = LoadWords(words.data());
    HWY_UNROLL(16)
    for (size_t i = kLanes; i < words.size(); i += kLanes)
      parity = hn::Xor(parity, LoadWords(&words[i]));
    return parity;
  }
};

// Trades the bits of `low` whose place has kStep set for those of `high` whose place lacks it.
template <int kStep, class Vector>
HWY_INLINE void TradeBits(Vector& low, Vector& high) {
  const auto stays = hn::Set(hn::DFromV<Vector>(), UINT32_MAX / ((1U << kStep) + 1));
#if HWY_TARGET <= HWY_AVX3
  const Vector new_low = hn::IfVecThenElse(stays, low, hn::ShiftLeft<kStep>(high));
  high = hn::IfVecThenElse(stays, hn::ShiftRight<kStep>(low), high);
  low = new_low;
#else
  const Vector change = hn::And(hn::Xor(hn::ShiftRight<kStep>(low), high), stays);
  high = hn::Xor(high, change);
  low = hn::Xor(low, hn::ShiftLeft<kStep>(change));
#endif
}

// Within each run of four words, gives word i the bytes i of all four.
template <class Vector>
HWY_INLINE Vector TransposeBytes(Vector words) {
  alignas(16) static constexpr uint32_t kOrder[] = {0x0C080400, 0x0D090501, 0x0E0A0602, 0x0F0B0703};
  return hn::TableLookupBytes(words, hn::LoadDup128(hn::DFromV<Vector>(), kOrder));
}

#if HWY_TARGET == HWY_AVX3_DL

// Byte i is `source(i)`.
template <class Source>
HWY_INLINE __m512i ByteOrder(Source /*source*/) {
  alignas(64) static constexpr auto kSources = [] {
    std::array<uint8_t, 64> sources = {};
    for (uint32_t i = 0; i < sources.size(); ++i) sources[i] = Source()(i);
    return sources;
  }();
  return _mm512_load_si512(kSources.data());
}

// The same byte of eight placements is a matrix of 8 by 8 bits, which one GFNI instruction
// transposes. Every processor of this target has it, though older versions of Highway do not say
// so.
template <uint32_t kReversal>
HWY_INLINE void Transpose(const Part* placements, uint32_t* slices) {
  const __m512i unit_matrix = _mm512_set1_epi64(static_cast<int64_t>(0x8040201008040201));
  for (size_t part = 0; part < 2; ++part) {
    __m512i matrices = _mm512_permutexvar_epi8(
        ByteOrder([](uint32_t i) { return (i & 48) | (i & 7) << 1 | (i >> 3 & 1); }),
        _mm512_load_si512(placements + part * kGap));
    asm("vgf2p8affineqb $0, %1, %2, %0" : "=v"(matrices) : "v"(matrices), "v"(unit_matrix));
    // Byte 16 g + d now has the part's diagonal d of the g-th eight placements.
    const __m512i order =
        ByteOrder([](uint32_t i) { return i % 4 * 16 + (i / 4 ^ kReversal % 16); });
    _mm512_store_si512(slices + (part * 16 ^ (kReversal & 16)),
                       _mm512_permutexvar_epi8(order, matrices));
  }
}

#elif HWY_TARGET <= HWY_AVX3

// Two vectors hold the matrix. Between trades, a permutation brings new partners face to face.
template <uint32_t kReversal>
HWY_INLINE void Transpose(const Diagonals* placements, uint32_t* slices) {
  const hn::Full512<uint32_t> tag;
  auto low = hn::Load(tag, placements);
  auto high = hn::Load(tag, placements + 16);
  const auto permute = [&](auto source) HWY_ATTR {
    alignas(64) static constexpr auto kSources = [] {
      std::array<uint32_t, kWordBits> sources = {};
      for (uint32_t i = 0; i < kWordBits; ++i) sources[i] = decltype(source)()(i);
      return sources;
    }();
    const auto pick = [&](size_t first) HWY_ATTR {
      return _mm512_permutex2var_epi32(low.raw, hn::Load(tag, &kSources[first]).raw, high.raw);
    };
    const auto new_low = pick(0);
    high.raw = pick(16);
    low.raw = new_low;
  };
  TradeBits<1>(low, high);
  permute([](uint32_t i) { return (i & 11) | (i & 4) << 2 | (i & 16) >> 2; });
  TradeBits<2>(low, high);
  permute([](uint32_t i) { return (i & 7) | (i & 8) << 1 | (i & 16) >> 1; });
  TradeBits<4>(low, high);
  low = TransposeBytes(low);
  high = TransposeBytes(high);
  permute([](uint32_t i) { return ((i & 7) << 2 | i >> 3) ^ kReversal; });
  hn::Store(low, tag, slices);
  hn::Store(high, tag, slices + 16);
}

#endif

#if HWY_TARGET <= HWY_AVX3

HWY_INLINE void Slice(const Part* placements, Slices& slices) {
  Transpose<0>(placements, slices.rising());
  Transpose<kLastDiagonal>(placements + kParts / 2 * kGap, slices.falling());
}

#else

// Eight vectors hold a matrix in each block of four lanes. `load` and `store` move such a vector.
template <class Tag, class Load, class Store>
HWY_INLINE void Transpose(Tag tag, const Load& load, const Store& store) {
  const hn::Repartition<uint64_t, Tag> pairs;
  hn::Vec<Tag> rows[8];
  HWY_UNROLL(8) for (int i = 0; i < 8; ++i) rows[i] = load(4 * i);
  HWY_UNROLL(4) for (int i = 0; i < 4; ++i) TradeBits<4>(rows[i], rows[i + 4]);
  HWY_UNROLL(2) for (int first = 0; first < 8; first += 4) {
    hn::Vec<Tag>* const four = rows + first;
    TradeBits<2>(four[0], four[2]);
    TradeBits<2>(four[1], four[3]);
    TradeBits<1>(four[0], four[1]);
    TradeBits<1>(four[2], four[3]);
    HWY_UNROLL(4) for (int i = 0; i < 4; ++i) four[i] = TransposeBytes(four[i]);
    const auto finish = [&](hn::Vec<Tag> left, hn::Vec<Tag> right, int place) HWY_ATTR {
      const auto left_pairs = hn::BitCast(pairs, left);
      const auto right_pairs = hn::BitCast(pairs, right);
      store(hn::BitCast(tag, hn::InterleaveLower(pairs, left_pairs, right_pairs)), place);
      store(hn::BitCast(tag, hn::InterleaveUpper(pairs, left_pairs, right_pairs)), place + 8);
    };
    finish(hn::InterleaveLower(tag, four[0], four[1]), hn::InterleaveLower(tag, four[2], four[3]),
           first);
    finish(hn::InterleaveUpper(tag, four[0], four[1]), hn::InterleaveUpper(tag, four[2], four[3]),
           first + 16);
  }
}

HWY_INLINE void Slice(const Part* rising, Slices& slices) {
  const Part* const falling = rising + kGap;
  const hn::Full128<uint32_t> block;
  const auto store_falling = [&](hn::Vec128<uint32_t> words, int i) HWY_ATTR {
    hn::Store(hn::Reverse(block, words), block, slices.falling() + kWordBits - 4 - i);
  };
#if HWY_TARGET == HWY_AVX2
  const hn::Full256<uint32_t> tag;
  Transpose(
      tag,
      [&](int i) HWY_ATTR {
        return hn::Combine(tag, hn::Load(block, falling + i), hn::Load(block, rising + i));
      },
      [&](hn::Vec256<uint32_t> words, int i) HWY_ATTR {
        hn::Store(hn::LowerHalf(block, words), block, slices.rising() + i);
        store_falling(hn::UpperHalf(block, words), i);
      });
#else
  Transpose(
      block, [&](int i) HWY_ATTR { return hn::Load(block, rising + i); },
      [&](hn::Vec128<uint32_t> words, int i)
          HWY_ATTR { hn::Store(words, block, slices.rising() + i); });
  Transpose(
      block, [&](int i) HWY_ATTR { return hn::Load(block, falling + i); }, store_falling);
#endif
}

#endif

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
