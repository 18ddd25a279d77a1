// Compress-stores for vector kernels. Compiled once for each vector target.
#if defined(NQUEENS_PACKER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_PACKER_INL_H_
#undef NQUEENS_PACKER_INL_H_
#else
#define NQUEENS_PACKER_INL_H_
#endif

#include <array>
#include <bit>

#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Moves the lanes that one mask keeps to the front of any number of vectors. Below AVX-512 it has
// its own table, because GCC copies Highway's to the stack at every call.
template <class Tag>
class Packer {
 public:
  using Lane = hn::TFromD<Tag>;

#if HWY_TARGET <= HWY_AVX3
  HWY_INLINE explicit Packer(hn::Mask<Tag> keep) : keep_(keep) {}

  HWY_INLINE size_t count() const { return hn::CountTrue(Tag(), keep_); }

  // Writes a whole vector, of which the first count() lanes matter.
  HWY_INLINE void Store(hn::Vec<Tag> lanes, Lane* to) const {
    // Highway would zero the other lanes, and on Zen 4 and 5 that form waits for whatever the
    // register held before.
    if constexpr (sizeof(lanes) == 64 && sizeof(Lane) == 4) {
      _mm512_storeu_si512(to, _mm512_mask_compress_epi32(lanes.raw, keep_.raw, lanes.raw));
    } else if constexpr (sizeof(lanes) == 64 && sizeof(Lane) == 8) {
      _mm512_storeu_si512(to, _mm512_mask_compress_epi64(lanes.raw, keep_.raw, lanes.raw));
    } else {
      hn::StoreU(hn::Compress(lanes, keep_), Tag(), to);
    }
  }

 private:
  hn::Mask<Tag> keep_;
#else
  HWY_INLINE explicit Packer(hn::Mask<Tag> keep) : bits_(BitsOf(keep)), order_(OrderOf(bits_)) {}

  HWY_INLINE size_t count() const { return std::popcount(bits_); }

  HWY_INLINE void Store(hn::Vec<Tag> lanes, Lane* to) const {
    if constexpr (kIsShort) {
      hn::StoreU(hn::TableLookupBytes(lanes, order_), Tag(), to);
    } else {
      hn::StoreU(hn::TableLookupLanes(lanes, order_), Tag(), to);
    }
  }

 private:
  static constexpr size_t kLanes = hn::MaxLanes(Tag());
  // Such lanes are moved as pairs of bytes, which works within 16 bytes only.
  static constexpr bool kIsShort = sizeof(Lane) == 2;
  static_assert(kLanes <= 8);

  alignas(64) static constexpr auto kOrders = [] {
    std::array<std::array<Lane, kLanes>, size_t{1} << kLanes> orders = {};
    for (size_t bits = 0; bits < orders.size(); ++bits) {
      for (size_t lane = 0, kept = 0; lane < kLanes; ++lane) {
        if ((bits >> lane & 1) == 0) continue;
        orders[bits][kept++] = static_cast<Lane>(kIsShort ? 0x0202 * lane + 0x0100 : lane);
      }
    }
    return orders;
  }();

  static HWY_INLINE size_t BitsOf(hn::Mask<Tag> keep) {
    uint8_t bits[8] = {};
    hn::StoreMaskBits(Tag(), keep, bits);
    return bits[0];
  }

  static HWY_INLINE auto OrderOf(size_t bits) {
    if constexpr (kIsShort) {
      return hn::Load(Tag(), kOrders[bits].data());
    } else {
      return hn::SetTableIndices(Tag(), kOrders[bits].data());
    }
  }

  size_t bits_;
  decltype(OrderOf(0)) order_;
#endif
};

}  // namespace nqueens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
