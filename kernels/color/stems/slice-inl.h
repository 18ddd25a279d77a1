// Step 3: transposes placements into a word for each diagonal. Compiled once for each vector
// target.
//
// Each kind of diagonal is a matrix of 32 by 32 bits. Write a placement's index as the five bits p4
// to p0, and a diagonal's as d4 to d0. At first the p say which word has a bit, and the d say where
// in the word it is. Every step below exchanges some of those ten bits, until the d choose the
// word. The p may end in any order, since it is the same for all diagonals.
#if defined(NQUEENS_STEMS_SLICE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_SLICE_INL_H_
#undef NQUEENS_STEMS_SLICE_INL_H_
#else
#define NQUEENS_STEMS_SLICE_INL_H_
#endif

#include <algorithm>
#include <array>
#include <string_view>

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

// Exchanges the bit that tells `high` from `low` with the bit kStep of the place in a word.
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

// Exchanges the two lowest bits of a lane's index with the two highest of the place in a word.
template <class Vector>
HWY_INLINE Vector TransposeBytes(Vector words) {
  alignas(16) static constexpr uint32_t kOrder[] = {0x0C080400, 0x0D090501, 0x0E0A0602, 0x0F0B0703};
  return hn::TableLookupBytes(words, hn::LoadDup128(hn::DFromV<Vector>(), kOrder));
}

// The indexes for a permutation that reorders the bits of each element's index. `before` and
// `after` name those bits, from the highest down. The bits of `flipped` are also inverted,
// afterwards.
template <class Index, size_t kBits>
constexpr auto Reordering(const std::string_view (&before)[kBits],
                          const std::string_view (&after)[kBits], size_t flipped = 0) {
  std::array<Index, size_t{1} << kBits> sources = {};
  for (size_t index = 0; index < sources.size(); ++index) {
    for (size_t i = 0; i < kBits; ++i) {
      const size_t bit = (index ^ flipped) >> (kBits - 1 - i) & 1;
      sources[index] |= bit << (kBits - 1 - (std::ranges::find(before, after[i]) - before));
    }
  }
  return sources;
}

#if HWY_TARGET == HWY_AVX3_DL

// A part is one vector, and has the diagonals of one d4. Eight neighboring bytes are a matrix of 8
// by 8 bits, which one GFNI instruction transposes. Every processor of this target has it, though
// older versions of Highway do not say so.
template <uint32_t kReversal>
HWY_INLINE void Transpose(const Part* placements, uint32_t* slices) {
  alignas(64) static constexpr auto kIntoMatrices = Reordering<uint8_t>(
      {"p4", "p3", "p2", "p1", "p0", "d3"}, {"p4", "p3", "d3", "p2", "p1", "p0"});
  alignas(64) static constexpr auto kIntoWords =
      Reordering<uint8_t>({"p4", "p3", "d3", "d2", "d1", "d0"},
                          {"d3", "d2", "d1", "d0", "p4", "p3"}, kReversal % 16 * 4);
  const __m512i unit_matrix = _mm512_set1_epi64(static_cast<int64_t>(0x8040201008040201));
  for (size_t part = 0; part < 2; ++part) {
    __m512i matrices = _mm512_permutexvar_epi8(_mm512_load_si512(kIntoMatrices.data()),
                                               _mm512_load_si512(placements + part * kGap));
    asm("vgf2p8affineqb $0, %1, %2, %0" : "=v"(matrices) : "v"(matrices), "v"(unit_matrix));
    _mm512_store_si512(slices + (part * 16 ^ (kReversal & 16)),
                       _mm512_permutexvar_epi8(_mm512_load_si512(kIntoWords.data()), matrices));
  }
}

#elif HWY_TARGET <= HWY_AVX3

// Two vectors hold the matrix, and the highest bit of a word's index tells them apart. Each trade
// puts a d there, and the permutation after it brings up another p.
template <uint32_t kReversal>
HWY_INLINE void Transpose(const Diagonals* placements, uint32_t* slices) {
  alignas(64) static constexpr std::array kOrders = {
      Reordering<uint32_t>({"d0", "p3", "p2", "p1", "p0"}, {"p2", "p3", "d0", "p1", "p0"}),
      Reordering<uint32_t>({"d1", "p3", "d0", "p1", "p0"}, {"p3", "d1", "d0", "p1", "p0"}),
      Reordering<uint32_t>({"d2", "d1", "d0", "d4", "d3"}, {"d4", "d3", "d2", "d1", "d0"},
                           kReversal)};
  const hn::Full512<uint32_t> tag;
  auto low = hn::Load(tag, placements);
  auto high = hn::Load(tag, placements + 16);
  const auto permute = [&](const std::array<uint32_t, kWordBits>& sources) HWY_ATTR {
    const auto pick = [&](size_t first) HWY_ATTR {
      return _mm512_permutex2var_epi32(low.raw, hn::Load(tag, &sources[first]).raw, high.raw);
    };
    const auto new_low = pick(0);
    high.raw = pick(16);
    low.raw = new_low;
  };
  TradeBits<1>(low, high);
  permute(kOrders[0]);
  TradeBits<2>(low, high);
  permute(kOrders[1]);
  TradeBits<4>(low, high);
  low = TransposeBytes(low);
  high = TransposeBytes(high);
  permute(kOrders[2]);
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

// Eight vectors hold a matrix in each block of four lanes. `load` and `store` move such a vector,
// by the index of its first word. Three trades number the vectors by d2 d1 d0, and then the bytes
// number the lanes by d4 d3. Last, four vectors are transposed as a square, which brings d1 d0 to
// the lanes.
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
