#include "kernels/color/join/dense_block.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/join/dense_block.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/color/join/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {

// Adds two bits to each lane of `sum`, and returns the carry.
HWY_INLINE Bits CarrySave(Bits& sum, Bits first, Bits second) {
#if HWY_TARGET <= HWY_AVX3
  // Two ternary-logic instructions that need no copy: the carry is a function of the new sum too.
  sum = hn::Xor3(sum, first, second);
  return Bits{_mm512_ternarylogic_epi32(first.raw, second.raw, sum.raw, 0xD4)};
#else
  const Bits differ = hn::Xor(first, second);
  const Bits carry = hn::OrAnd(hn::And(first, second), differ, sum);
  sum = hn::Xor(sum, differ);
  return carry;
#endif
}

HWY_INLINE hn::Vec<Bytes> CountBits(Bits bits) {
  return hn::PopulationCount(hn::BitCast(Bytes(), bits));
}

// Sweeps runs of 4 * quads + kHead placements each over one tile.
template <int kParts, int kHead>
HWY_INLINE const uint16_t* SweepRuns(std::span<const Run> runs, uint32_t quads,
                                     const uint8_t* tables, const uint16_t* offsets,
                                     uint16_t* sums) {
  for (const Run& run : runs) {
    Bits ones[kVectorsPerTile];
    Bits twos[kVectorsPerTile];
    hn::Vec<Bytes> fours[kVectorsPerTile];
    const auto next = [&](size_t vector, size_t i) HWY_ATTR {
      return Survivors<kParts>(tables + vector * kVectorBytes, offsets + kMaxParts * i);
    };
    HWY_UNROLL(4)
    for (size_t v = 0; v < kVectorsPerTile; ++v) {
      const Bits none = hn::Zero(Words());
      ones[v] = kHead > 0 ? next(v, 0) : none;
      twos[v] = kHead > 1 ? CarrySave(ones[v], next(v, 1), kHead > 2 ? next(v, 2) : none) : none;
      fours[v] = hn::Zero(Bytes());
    }
    offsets += size_t{kMaxParts} * kHead;
    for (uint32_t quad = 0; quad < quads; ++quad, offsets += size_t{kMaxParts} * 4) {
      HWY_UNROLL(4)
      for (size_t v = 0; v < kVectorsPerTile; ++v) {
        const Bits first = CarrySave(ones[v], next(v, 0), next(v, 1));
        const Bits second = CarrySave(ones[v], next(v, 2), next(v, 3));
        fours[v] = hn::Add(fours[v], CountBits(CarrySave(twos[v], first, second)));
      }
    }
    HWY_UNROLL(4)
    for (size_t v = 0; v < kVectorsPerTile; ++v) {
      const auto pairs = hn::Add(hn::Add(fours[v], fours[v]), CountBits(twos[v]));
      const auto slots = hn::BitCast(Shorts(), hn::Add(hn::Add(pairs, pairs), CountBits(ones[v])));
      uint16_t* const even = sums + kSlots * run.target + v * hn::Lanes(Shorts());
      uint16_t* const odd = even + kSlots / 2;
      hn::Store(hn::SaturatedAdd(hn::Load(Shorts(), even), hn::And(slots, hn::Set(Shorts(), 0xFF))),
                Shorts(), even);
      hn::Store(hn::SaturatedAdd(hn::Load(Shorts(), odd), hn::ShiftRight<8>(slots)), Shorts(), odd);
    }
  }
  return offsets;
}

template <int kParts>
HWY_NOINLINE void SweepTile(const SortedRuns& sweeps, const uint8_t* tables,
                            const uint16_t* offsets, uint16_t* sums) {
  const auto of_size = [&](uint32_t size) {
    const uint32_t begin = size == 0 ? 0 : sweeps.ends[size - 1];
    return std::span(sweeps.runs).subspan(begin, sweeps.ends[size] - begin);
  };
  for (uint32_t quads = 0; quads <= kMaxSweptRun / 4; ++quads) {
    offsets = SweepRuns<kParts, 0>(of_size(4 * quads), quads, tables, offsets, sums);
    offsets = SweepRuns<kParts, 1>(of_size(4 * quads + 1), quads, tables, offsets, sums);
    offsets = SweepRuns<kParts, 2>(of_size(4 * quads + 2), quads, tables, offsets, sums);
    offsets = SweepRuns<kParts, 3>(of_size(4 * quads + 3), quads, tables, offsets, sums);
  }
}

// The vector whose 16-byte block b comes from `address(b)`.
template <class Tag, typename Address>
HWY_INLINE hn::Vec<Tag> LoadBlocks(Tag tag, Address address, size_t first = 0) {
  constexpr size_t kBlocks = hn::MaxLanes(Tag()) * sizeof(hn::TFromD<Tag>) / 16;
  if constexpr (kBlocks == 1) {
    return hn::LoadU(tag, address(first));
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, LoadBlocks(half, address, first + kBlocks / 2),
                       LoadBlocks(half, address, first));
  }
}

// Byte s of the tile takes the eight placements from `placements + starts[s]` on.
HWY_INLINE void DealSlots(const Placement* placements, const uint32_t* starts,
                          TileBuilder& builder) {
  for (size_t byte = 0; byte < 4; ++byte) {
    Bits dealt[8];
    HWY_UNROLL(2)
    for (size_t half = 0; half < 8; half += 4) {
      const auto load = [&](size_t word) HWY_ATTR {
        return LoadBlocks(Words(), [&](size_t block) {
          return placements + starts[16 * block + 4 * word + byte] + half;
        });
      };
      const Bits words[4] = {load(0), load(1), load(2), load(3)};
      const Bits low[2] = {hn::InterleaveLower(Words(), words[0], words[2]),
                           hn::InterleaveLower(Words(), words[1], words[3])};
      const Bits high[2] = {hn::InterleaveUpper(Words(), words[0], words[2]),
                            hn::InterleaveUpper(Words(), words[1], words[3])};
      dealt[half] = hn::InterleaveLower(Words(), low[0], low[1]);
      dealt[half + 1] = hn::InterleaveUpper(Words(), low[0], low[1]);
      dealt[half + 2] = hn::InterleaveLower(Words(), high[0], high[1]);
      dealt[half + 3] = hn::InterleaveUpper(Words(), high[0], high[1]);
    }
    builder.Deal(byte, dealt);
  }
}

// Up to kSlots runs of lane placements, which fill tiles side by side.
class SlotGroup {
 public:
  explicit SlotGroup(std::span<const Run> slots) {
    for (size_t slot = 0; slot < slots.size(); ++slot) {
      starts_[slot] = slots[slot].start;
      full_tiles_[slot] = static_cast<int8_t>(slots[slot].size / kLanesPerSlot);
      last_lanes_[slot] = static_cast<int8_t>(LowBits(slots[slot].size % kLanesPerSlot));
    }
  }

  HWY_INLINE void BuildTile(const Placement* placements, uint32_t tile, TileBuilder& builder,
                            uint8_t* tables) const {
    const hn::RebindToSigned<Bytes> bytes;
    const auto current = hn::Set(bytes, static_cast<int8_t>(tile));
    for (size_t first = 0; first < kSlots; first += kVectorBytes) {
      const auto full = hn::LoadU(bytes, full_tiles_ + first);
      const auto seated =
          hn::Or(hn::VecFromMask(bytes, hn::Lt(current, full)),
                 hn::IfThenElseZero(hn::Eq(current, full), hn::LoadU(bytes, last_lanes_ + first)));
      DealSlots(placements + size_t{kLanesPerSlot} * tile, starts_ + first, builder);
      builder.FillTables(hn::BitCast(Words(), seated), tables + first);
    }
  }

 private:
  uint32_t starts_[kSlots] = {};
  int8_t full_tiles_[kSlots] = {};
  int8_t last_lanes_[kSlots] = {};
};

// Transposes each 8 by 8 block of entries.
HWY_INLINE void TransposeBlocks(hn::Vec<Shorts> (&lines)[8]) {
  HWY_UNROLL(3)
  for (int round = 0; round < 3; ++round) {
    hn::Vec<Shorts> mixed[8];
    for (size_t i = 0; i < 4; ++i) {
      mixed[2 * i] = hn::InterleaveLower(Shorts(), lines[i], lines[i + 4]);
      mixed[2 * i + 1] = hn::InterleaveUpper(Shorts(), lines[i], lines[i + 4]);
    }
    for (size_t i = 0; i < 8; ++i) lines[i] = mixed[i];
  }
}

// Adds each slot's sums to its table row, and clears them.
HWY_NOINLINE void MergeSums(std::span<const Run> slots, uint16_t* sums, Table& table) {
  const size_t stride = table.stride();
  // An empty slot adds zeros, to any row.
  uint16_t* rows[kSlots];
  for (size_t slot = 0; slot < kSlots; ++slot) {
    rows[slot % 2 * (kSlots / 2) + slot / 2] =
        table.Row(slot < slots.size() ? slots[slot].target : 0);
  }
  for (size_t column = 0; column < stride; column += hn::Lanes(Shorts())) {
    uint16_t* const band = sums + kSlots * column;
    for (size_t first = 0; first < kSlots; first += 8) {
      hn::Vec<Shorts> lines[8];
      for (size_t i = 0; i < 8; ++i) {
        lines[i] = LoadBlocks(
            Shorts(), [&](size_t block) { return band + kSlots * (8 * block + i) + first; });
      }
      TransposeBlocks(lines);
      for (size_t i = 0; i < 8; ++i) {
        uint16_t* const entries = rows[first + i] + column;
        hn::Store(hn::SaturatedAdd(hn::Load(Shorts(), entries), lines[i]), Shorts(), entries);
      }
    }
    std::fill_n(band, kSlots * hn::Lanes(Shorts()), 0);
  }
}

void JoinDenseBlockOnTarget(const Block<RunList>& block, DenseWorkspace& space) {
  const RunList& lanes = block.lane_list;
  const RunList& stream = block.stream_list;
  SortRuns(lanes.runs, SlotLimit(lanes.runs), kLanesPerSlot, space.slots);
  SortRuns(stream.runs, kMaxSweptRun, 1, space.sweeps);
  uint16_t* const offsets = space.tile.OffsetsFor(stream.total);
  uint16_t* next = offsets;
  for (const Run run : space.sweeps.runs) {
    ListPartOffsets(block.stream.queens, {stream.placements + run.start, run.size}, next);
    next += size_t{kMaxParts} * run.size;
  }
  uint8_t* const tables = space.tile.Tables();
  uint16_t* const sums = space.sums.Reserve(kSlots * block.table.stride());

  TileBuilder builder(block.n, block.lanes, block.stream);
  constexpr std::array kSweeps = {&SweepTile<2>, &SweepTile<3>, &SweepTile<4>};
  for (std::span<const Run> rest = space.slots.runs; !rest.empty() && !block.stop.stopped();) {
    const std::span<const Run> slots = rest.last(std::min(kSlots, rest.size()));
    rest = rest.first(rest.size() - slots.size());
    const SlotGroup group(slots);
    for (uint32_t tile = 0; tile * kLanesPerSlot < slots.back().size; ++tile) {
      group.BuildTile(lanes.placements, tile, builder, tables);
      kSweeps[PartsOf(block.stream) - 2](space.sweeps, tables, offsets, sums);
    }
    MergeSums(slots, sums, block.table);
  }
}

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color {

HWY_EXPORT(JoinDenseBlockOnTarget);

void JoinDenseBlock(const Block<RunList>& block, DenseWorkspace& space) {
  HWY_DYNAMIC_DISPATCH(JoinDenseBlockOnTarget)(block, space);
}

}  // namespace nqueens::color
#endif
