#include "kernels/color/join/sparse_block.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/join/sparse_block.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/color/join/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {

constexpr size_t kTileWords = kTileBytes / sizeof(uint32_t);
constexpr size_t kTileLongs = kTileBytes / sizeof(uint64_t);
// Streamed placements are swept this many at a time.
constexpr size_t kBatch = 512;

// Placement i takes bit i / kTileWords of word i % kTileWords.
HWY_INLINE void BuildTile(const Placement* placements, size_t size, TileBuilder& builder,
                          uint8_t* tables) {
  HWY_ALIGN uint32_t seated[kTileWords];
  for (size_t word = 0; word < kTileWords; ++word) {
    seated[word] = LowBits(static_cast<int>((size + kTileWords - 1 - word) / kTileWords));
  }
  for (size_t word = 0; word < kTileWords; word += hn::Lanes(Words())) {
    for (size_t byte = 0; byte < 4; ++byte) {
      Bits dealt[8];
      for (size_t i = 0; i < 8; ++i) {
        dealt[i] = hn::Load(Words(), placements + kTileWords * (8 * byte + i) + word);
      }
      builder.Deal(byte, dealt);
    }
    builder.FillTables(hn::Load(Words(), seated + word), tables + sizeof(uint32_t) * word);
  }
}

// Bit w is set if the w-th 64 lanes have a survivor.
template <int kParts>
HWY_INLINE uint8_t SurvivingLongs(const uint8_t* tables, const uint16_t* offsets) {
  const hn::ScalableTag<uint64_t> longs;
  uint32_t flags = 0;
  HWY_UNROLL(4)
  for (size_t v = 0; v < kVectorsPerTile; ++v) {
    const auto lanes = hn::BitCast(longs, Survivors<kParts>(tables + v * kVectorBytes, offsets));
    uint8_t bits[8] = {};
    hn::StoreMaskBits(longs, hn::Ne(lanes, hn::Zero(longs)), bits);
    flags |= static_cast<uint32_t>(bits[0]) << (v * hn::Lanes(longs));
  }
  return static_cast<uint8_t>(flags);
}

// Lists the set bits. Writing four at a time, needed or not, spares most mispredictions.
HWY_INLINE size_t ListBits(const uint8_t* bitmap, size_t bytes, uint16_t* places) {
  size_t count = 0;
  for (size_t byte = 0; byte < bytes; byte += sizeof(uint64_t)) {
    uint64_t bits = 0;
    std::memcpy(&bits, bitmap + byte, sizeof(bits));
    uint16_t* next = places + count;
    count += std::popcount(bits);
    do {
      for (int i = 0; i < 4; ++i, bits &= bits - 1) {
        *next++ = static_cast<uint16_t>(8 * byte + std::countr_zero(bits | uint64_t{1} << 63));
      }
    } while (bits != 0);
  }
  return count;
}

template <int kParts>
HWY_NOINLINE void SweepBatch(const uint8_t* tables, const uint32_t* lane_targets,
                             const uint16_t* offsets, std::span<const uint32_t> targets,
                             uint16_t* entries) {
  uint8_t flags[kBatch + sizeof(uint64_t)];
  const size_t size = targets.size();
  size_t swept = 0;
  for (; swept + 4 <= size; swept += 4) {
    for (size_t i = 0; i < 4; ++i) {
      flags[swept + i] = SurvivingLongs<kParts>(tables, offsets + kMaxParts * (swept + i));
    }
  }
  for (; swept < size; ++swept) {
    flags[swept] = SurvivingLongs<kParts>(tables, offsets + kMaxParts * swept);
  }
  std::fill_n(flags + size, sizeof(uint64_t), 0);
  uint16_t hits[kBatch * kTileLongs + 4];
  const size_t hit_count = ListBits(flags, size, hits);

  for (const size_t hit : std::span(hits, hit_count)) {
    const size_t streamed = hit / kTileLongs;
    const size_t word = hit % kTileLongs;
    uint64_t lanes = UINT64_MAX;
    for (int part = 0; part < kParts; ++part) {
      uint64_t entry = 0;
      std::memcpy(&entry, tables + sizeof(entry) * word + offsets[kMaxParts * streamed + part],
                  sizeof(entry));
      lanes &= entry;
    }
    uint16_t* const line = entries + targets[streamed];
    do {
      const size_t bit = std::countr_zero(lanes);
      uint16_t& entry = line[lane_targets[bit % 32 * kTileWords + bit / 32 + 2 * word]];
      entry += entry != Table::kFull ? 1 : 0;
      lanes &= lanes - 1;
    } while (lanes != 0);
  }
}

void JoinSparseBlockOnTarget(const Block<LooseList>& block, TileWorkspace& space) {
  const LooseList& lanes = block.lane_list;
  const LooseList& stream = block.stream_list;
  uint8_t* const tables = space.Tables();
  uint16_t* const offsets = space.OffsetsFor(stream.size);
  ListPartOffsets(block.stream.queens, {stream.placements.data(), stream.size}, offsets);

  TileBuilder builder(block.n, block.lanes, block.stream);
  constexpr std::array kSweeps = {&SweepBatch<2>, &SweepBatch<3>, &SweepBatch<4>};
  for (size_t lane = 0; lane < lanes.size && !block.stop.stopped(); lane += kTileLanes) {
    BuildTile(lanes.placements.data() + lane, std::min(kTileLanes, lanes.size - lane), builder,
              tables);
    for (size_t first = 0; first < stream.size; first += kBatch) {
      kSweeps[PartsOf(block.stream) - 2](
          tables, lanes.targets.data() + lane, offsets + kMaxParts * first,
          {stream.targets.data() + first, std::min(kBatch, stream.size - first)},
          block.table.Row(0));
    }
  }
}

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color {

HWY_EXPORT(JoinSparseBlockOnTarget);

void JoinSparseBlock(const Block<LooseList>& block, TileWorkspace& space) {
  HWY_DYNAMIC_DISPATCH(JoinSparseBlockOnTarget)(block, space);
}

}  // namespace nqueens::color
#endif
