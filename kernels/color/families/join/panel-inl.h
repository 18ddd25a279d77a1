// Builds and reads the part tables of panel.h. Compiled once for each vector target.
#if defined(NQUEENS_JOIN_PANEL_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef NQUEENS_JOIN_PANEL_INL_H_
#undef NQUEENS_JOIN_PANEL_INL_H_
#else
#define NQUEENS_JOIN_PANEL_INL_H_
#endif

#include <cstring>

#include "hwy/highway.h"
#include "kernels/color/families/join/panel.h"

// Inlining Highway's emulated vectors into every sweep would take the compiler minutes.
#undef NQUEENS_SWEEP_STEP
#if HWY_TARGET == HWY_EMU128
#define NQUEENS_SWEEP_STEP inline HWY_NOINLINE
#else
#define NQUEENS_SWEEP_STEP HWY_INLINE
#endif

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::ScalableTag<uint32_t>;
using Shorts = hn::ScalableTag<uint16_t>;
using Bytes = hn::ScalableTag<uint8_t>;
using Bits = hn::Vec<Words>;

inline constexpr size_t kVectorBytes = hn::MaxLanes(Bytes());
inline constexpr size_t kVectorsPerPanel = kPanelBytes / kVectorBytes;

// One round of a bit transpose: trades blocks of kShift bits between two vectors.
template <int kShift>
HWY_INLINE void TradeBits(Bits& first, Bits& second) {
  const Bits low = hn::Set(Words(), UINT32_MAX / ((1U << kShift) + 1));
  // Not IfVecThenElse: without ternary logic, it selects whole bytes.
  const Bits differ = hn::And(hn::Xor(hn::ShiftRight<kShift>(first), second), low);
  first = hn::Xor(first, hn::ShiftLeft<kShift>(differ));
  second = hn::Xor(second, differ);
}

// Writes kMaxParts offsets into the part tables for each placement.
HWY_INLINE void ListPartOffsets(const QueenClass& queens, std::span<const Placement> placements,
                                uint16_t* offsets) {
  const Shorts shorts;
  const hn::Rebind<uint8_t, Shorts> bytes;
  const auto width = static_cast<uint16_t>(std::max(1, queens.width));
  const auto part = hn::And(hn::Iota(shorts, 0), hn::Set(shorts, kMaxParts - 1));
  const auto base = hn::Mul(part, hn::Set(shorts, static_cast<uint16_t>(width * width)));
  const auto gap = hn::Set(shorts, static_cast<uint16_t>(kMaxHalfWidth - width));
  const auto* const pairs = reinterpret_cast<const uint8_t*>(placements.data());
  for (size_t i = 0; i < placements.size_bytes(); i += hn::Lanes(shorts)) {
    const auto pair = hn::PromoteTo(shorts, hn::LoadU(bytes, pairs + i));
    const auto entry = hn::Sub(hn::Add(base, pair), hn::Mul(hn::ShiftRight<4>(pair), gap));
    hn::StoreU(hn::ShiftLeft<6>(entry), shorts, offsets + i);
  }
}

// The lanes of one vector that a streamed placement leaves alone.
template <int kParts>
NQUEENS_SWEEP_STEP Bits Survivors(const uint8_t* tables, const uint16_t* offsets) {
  const auto entry = [&](size_t offset) HWY_ATTR {
    return hn::BitCast(Words(), hn::Load(Bytes(), tables + offset));
  };
  // Loads are the scarce resource, so one of them fetches two offsets.
  uint32_t two = 0;
  std::memcpy(&two, offsets, sizeof(two));
  Bits lanes = hn::And(entry(two & 0xFFFF), entry(two >> 16));
  if constexpr (kParts == 3) lanes = hn::And(lanes, entry(offsets[2]));
  if constexpr (kParts == 4) {
    std::memcpy(&two, offsets + 2, sizeof(two));
    lanes = hn::And(lanes, hn::And(entry(two & 0xFFFF), entry(two >> 16)));
  }
  return lanes;
}

// Builds the part tables one vector at a time: four calls of Deal, then one of FillTables.
class PanelBuilder {
 public:
  PanelBuilder(int n, const PanelSide& lanes, const PanelSide& stream)
      : n_(n), lanes_(lanes), stream_(stream) {
    for (int row = 0; row < kPlacementRows; ++row) {
      lane_open_[row] = row < lanes.rows ? lanes.shadow.Open(row, lanes.queens.width) : 0;
      stream_open_[row] = row < stream.rows ? stream.shadow.Open(row, stream.queens.width) : 0;
    }
  }

  // Each word of placements[i] becomes the lane at bit 8 * byte + i of that word.
  NQUEENS_SWEEP_STEP void Deal(size_t byte, Bits (&placements)[8]) {
    for (const int i : {0, 1, 2, 3}) TradeBits<4>(placements[i], placements[i + 4]);
    for (const int i : {0, 1, 4, 5}) TradeBits<2>(placements[i], placements[i + 2]);
    for (const int i : {0, 2, 4, 6}) TradeBits<1>(placements[i], placements[i + 1]);
    for (size_t i = 0; i < 8; ++i) planes_[8 * byte + i] = placements[i];
  }

  // Lanes outside `seated` were dealt rubbish, and survive nothing.
  NQUEENS_SWEEP_STEP void FillTables(Bits seated, uint8_t* tables) {
    for (int i = 0; i < 8; ++i) {
      TradeBits<16>(planes_[i], planes_[i + 16]);
      TradeBits<16>(planes_[i + 8], planes_[i + 24]);
      TradeBits<8>(planes_[i], planes_[i + 8]);
      TradeBits<8>(planes_[i + 16], planes_[i + 24]);
    }
    MarkDiagonals();
    FillParts(seated, tables);
  }

 private:
  HWY_INLINE void MarkDiagonals() {
    for (int i = 0; i < n_; ++i) rising_[i] = falling_[i] = hn::Zero(Words());
    const QueenClass& queens = lanes_.queens;
    const int width = queens.width;
    for (int row = 0; row < lanes_.rows; ++row) {
      const Bits* const bit = planes_ + size_t{4} * row;
      const Bits low[4] = {hn::Not(hn::Or(bit[0], bit[1])), hn::AndNot(bit[1], bit[0]),
                           hn::AndNot(bit[0], bit[1]), hn::And(bit[0], bit[1])};
      const Bits high[4] = {hn::Not(hn::Or(bit[2], bit[3])), hn::AndNot(bit[3], bit[2]),
                            hn::AndNot(bit[2], bit[3]), hn::And(bit[2], bit[3])};
      Bits* const rising = rising_ + queens.Rising(row);
      Bits* const falling = falling_ + queens.Falling(row, n_);
      const HalfSet open = lane_open_[row];
      HWY_UNROLL(16)
      for (int column = 0; column < kMaxHalfWidth; ++column) {
        if (column == width) break;
        if ((open >> column & 1) == 0) continue;
        const Bits there = hn::And(low[column % 4], high[column / 4]);
        rising[column] = hn::Or(rising[column], there);
        falling[column] = hn::Or(falling[column], there);
      }
    }
  }

  HWY_INLINE void FillParts(Bits seated, uint8_t* tables) const {
    const size_t width = std::max(1, stream_.queens.width);
    for (int part = 0; part < PartsOf(stream_); ++part) {
      Bits first[kMaxHalfWidth];
      Bits second[kMaxHalfWidth];
      size_t first_columns[kMaxHalfWidth];
      size_t second_columns[kMaxHalfWidth];
      const size_t firsts = ListSquares(2 * part, seated, first, first_columns);
      const size_t seconds = ListSquares(2 * part + 1, seated, second, second_columns);
      uint8_t* lines[kMaxHalfWidth];
      for (size_t i = 0; i < seconds; ++i) {
        lines[i] = tables + kPanelBytes * width * (second_columns[i] + width * part);
      }
      // Three squares at a time share their loads; the last may be done twice.
      for (size_t i = 0; i < firsts; i += 3) {
        const size_t picks[3] = {i, std::min(i + 1, firsts - 1), std::min(i + 2, firsts - 1)};
        const Bits clear[3] = {first[picks[0]], first[picks[1]], first[picks[2]]};
        const size_t at[3] = {kPanelBytes * first_columns[picks[0]],
                              kPanelBytes * first_columns[picks[1]],
                              kPanelBytes * first_columns[picks[2]]};
        for (size_t j = 0; j < seconds; ++j) {
          const Bits other = second[j];
          uint8_t* const line = lines[j];
          for (size_t k = 0; k < 3; ++k) {
            hn::Store(hn::BitCast(Bytes(), hn::And(clear[k], other)), Bytes(), line + at[k]);
          }
        }
      }
    }
  }

  // For each open square of a streamed row: the lanes that leave it alone, and its column. A row
  // that the class lacks has one square, which no lane attacks.
  HWY_INLINE size_t ListSquares(int row, Bits seated, Bits* clear, size_t* columns) const {
    if (row >= stream_.rows) {
      clear[0] = seated;
      columns[0] = 0;
      return 1;
    }
    const Bits* const rising = rising_ + stream_.queens.Rising(row);
    const Bits* const falling = falling_ + stream_.queens.Falling(row, n_);
    size_t squares = 0;
    for (HalfSet open = stream_open_[row]; open != 0; open &= open - 1) {
      const ptrdiff_t column = std::countr_zero(open);
      columns[squares] = column;
      clear[squares++] = hn::AndNot(hn::Or(rising[column], falling[column]), seated);
    }
    return squares;
  }

  Bits planes_[32];  // Plane b holds bit b of every lane's placement.
  Bits rising_[kMaxBoardSize];
  Bits falling_[kMaxBoardSize];
  int n_;
  PanelSide lanes_;
  PanelSide stream_;
  HalfSet lane_open_[kPlacementRows] = {};
  HalfSet stream_open_[kPlacementRows] = {};
};

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
