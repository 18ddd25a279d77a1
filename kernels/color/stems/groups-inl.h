// How placements lie in memory. Compiled once for each vector target.
#if defined(NQUEENS_STEMS_GROUPS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_STEMS_GROUPS_INL_H_
#undef NQUEENS_STEMS_GROUPS_INL_H_
#else
#define NQUEENS_STEMS_GROUPS_INL_H_
#endif

#include <span>

#include "kernels/color/stems/placement.h"
#include "kernels/color/stems/stations.h"
#include "kernels/color/stems/tuning.h"
#include "kernels/color/stems/words-inl.h"
#include "kernels/kernel.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

// A stored placement is cut into parts, from its lowest rising diagonals to its highest falling
// ones. Each kind of part has an array of its own, and a pointer to the first part stands for all.
using Part = std::conditional_t<HWY_TARGET == HWY_AVX3_DL, uint16_t, Diagonals>;
inline constexpr size_t kParts = sizeof(Placement) / sizeof(Part);
inline constexpr size_t kPartBits = 8 * sizeof(Part);
inline constexpr size_t kPartsOfVector = sizeof(Words) / sizeof(Part);
inline constexpr size_t kPartsOfLine = 64 / sizeof(Part);

// Of placements. No entry of a bundle can then pass 32 bits: it sums 120 groups at most, twice.
inline constexpr size_t kMostRoom = kMostFrontierBytes / sizeof(Placement);
static_assert(kMostRoom * 2 * 120 <= UINT32_MAX);

// From one array to the next. The excess is for padding, and keeps the arrays apart in the cache.
inline constexpr size_t kGap = kMostRoom + 544;

// Placements that use the same odd columns. They begin with a cache line, and padding follows them
// up to a whole word, or at least to the end of their last line if they are only parents.
struct Group {
  const Part* placements;
  size_t size;
};

// What either way of growing starts from.
struct Growth {
  std::span<const Placement> roots;
  int queens;  // Of the whole color.
  Squares squares;
  const Stations& stations;
  size_t room;  // For placements, in all.
  const StopSignal& stop;
};

HWY_INLINE uint32_t* AsWords(Part* parts) { return reinterpret_cast<uint32_t*>(parts); }
HWY_INLINE const uint32_t* AsWords(const Part* parts) {
  return reinterpret_cast<const uint32_t*>(parts);
}

inline void StorePlacements(std::span<const Placement> placements, Part* to) {
  for (const auto [rising, falling] : placements) {
    const uint64_t diagonals = uint64_t{falling} << kWordBits | rising;
    for (size_t part = 0; part < kParts; ++part)
      to[part * kGap] = static_cast<Part>(diagonals >> part * kPartBits);
    ++to;
  }
}

template <size_t kCount>
HWY_INLINE void Pad(Part* first) {
  HWY_UNROLL(4) for (size_t part = 0; part < kParts; ++part) {
    HWY_UNROLL(8) for (size_t i = 0; i < kCount; i += kPartsOfVector) {
      StoreZeros(AsWords(first + part * kGap + i));
    }
  }
}

// It has an even number of bits, unless one has changed; see findings.h.
HWY_INLINE Words ParityOf(Group group) {
  Words parity = hn::Zero(WordTag());
  for (size_t i = 0; i < group.size; i += kPartsOfVector) {
    HWY_UNROLL(4) for (size_t part = 0; part < kParts; ++part) {
      parity = hn::Xor(parity, LoadWords(AsWords(group.placements + part * kGap + i)));
    }
  }
  return parity;
}

inline bool IsEven(Words parity) { return SizeOf(XorOfLanes(parity)) % 2 == 0; }

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
