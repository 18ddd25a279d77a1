#include "kernels/color/families/join/sparse_block.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/families/join/sparse_block.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/color/families/join/panel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {

constexpr size_t kVectorLanes = 8 * kVectorBytes;
constexpr size_t kVectorWords = kVectorBytes / sizeof(uint32_t);
constexpr size_t kPanelLongs = kPanelBytes / sizeof(uint64_t);
// Streamed placements are swept this many at a time.
constexpr size_t kBatch = 256;

// Of one vector's placements, the i-th takes bit i / kVectorWords of word i % kVectorWords.
// `bit_entries` gets their entries in the order of the bits.
HWY_INLINE void BuildVector(const Placement* placements, const uint32_t* entries, size_t size,
                            PanelBuilder& builder, uint8_t* tables, uint32_t* bit_entries) {
  HWY_ALIGN uint32_t seated[kVectorWords];
  for (size_t word = 0; word < kVectorWords; ++word) {
    seated[word] = LowBits(static_cast<int>((size + kVectorWords - 1 - word) / kVectorWords));
    for (size_t bit = 0; bit < 32; ++bit)
      bit_entries[32 * word + bit] = entries[kVectorWords * bit + word];
  }
  for (size_t byte = 0; byte < 4; ++byte) {
    Bits dealt[8];
    for (size_t i = 0; i < 8; ++i) {
      dealt[i] = hn::Load(Words(), placements + kVectorWords * (8 * byte + i));
    }
    builder.Deal(byte, dealt);
  }
  builder.FillTables(hn::Load(Words(), seated), tables);
}

// Sets bit g of a placement's flags if it leaves a survivor among the g-th 64 lanes.
template <int kParts, size_t kVectors>
HWY_NOINLINE void FlagHits(const uint8_t* tables, const uint16_t* offsets, size_t size,
                           uint8_t* flags) {
  const hn::ScalableTag<uint64_t> longs;
  // Some placements past the end are swept too; their offsets are stale, but within the tables.
  for (size_t first = 0; first < size; first += 4) {
    for (size_t i = first; i < first + 4; ++i) {
      uint32_t empty = 0;
      HWY_UNROLL(4)
      for (size_t v = 0; v < kVectors; ++v) {
        const auto lanes = hn::BitCast(
            longs, Survivors<kParts>(tables + v * kVectorBytes, offsets + kMaxParts * i));
        uint8_t bits[8] = {};
        hn::StoreMaskBits(longs, hn::Eq(lanes, hn::Zero(longs)), bits);
        empty |= uint32_t{bits[0]} << (v * hn::Lanes(longs));
      }
      flags[i] = static_cast<uint8_t>(empty ^ LowBits(kVectors * hn::MaxLanes(longs)));
    }
  }
  std::fill_n(flags + size, sizeof(uint64_t), 0);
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
        *next++ = static_cast<uint16_t>(8 * byte + std::countr_zero(bits));
      }
    } while (bits != 0);
  }
  return count;
}

// Finds where a streamed placement's table row or column begins.
class StreamEntries {
 public:
  StreamEntries(const Block& block, const SparseWorkspace& space)
      : places_(space.stream_places.data()),
        rows_(block.stream.rows),
        fixed_columns_(block.stream.fixed_columns),
        pitch_(block.table.Pitch(block.stream.queens.column_parity)) {}

  template <int kParts>
  HWY_INLINE uint32_t Of(Placement placement) const {
    return places_[fixed_columns_ + ColumnsOf<kParts>(placement, rows_)] * pitch_;
  }

 private:
  const uint16_t* places_;
  int rows_;
  HalfSet fixed_columns_;
  uint32_t pitch_;
};

// A panel, some placements to stream past it, and where their pairs count.
struct Sweep {
  const uint8_t* tables;
  const uint32_t* bit_entries;
  std::span<const Placement> stream;
  const uint16_t* offsets;
  StreamEntries stream_entries;
  uint16_t* table;
};

// Each round takes one survivor from each group of 64 lanes, since how many it has is
// unpredictable. The table is added to in a loop of its own, so that many cache misses overlap.
template <int kParts>
HWY_NOINLINE void AddHits(const Sweep sweep, std::span<const uint16_t> hits) {
  struct Group {
    uint64_t lanes;
    uint32_t stream_entry;
    uint32_t first_bit;
  };
  Group waiting[kBatch * kPanelLongs];
  uint32_t entries[kBatch * kPanelLongs];
  size_t waits = 0;
  const auto take = [&](size_t i, Group group) HWY_ATTR {
    entries[i] =
        group.stream_entry +
        sweep.bit_entries[group.first_bit + hwy::Num0BitsBelowLS1Bit_Nonzero64(group.lanes)];
    group.lanes &= group.lanes - 1;
    waiting[waits] = group;
    waits += group.lanes != 0 ? 1 : 0;
  };
  for (size_t i = 0; i < hits.size(); ++i) {
    const size_t streamed = hits[i] / kPanelLongs;
    const uint32_t group = hits[i] % kPanelLongs;
    uint64_t lanes = UINT64_MAX;
    for (int part = 0; part < kParts; ++part) {
      uint64_t entry = 0;
      std::memcpy(&entry,
                  sweep.tables + sizeof(entry) * group + sweep.offsets[kMaxParts * streamed + part],
                  sizeof(entry));
      lanes &= entry;
    }
    take(i, {lanes, sweep.stream_entries.Of<kParts>(sweep.stream[streamed]), 64 * group});
  }
  for (size_t count = hits.size(); count != 0;) {
    for (const uint32_t entry : std::span(entries, count)) {
      if (HWY_UNLIKELY(++sweep.table[entry] == 0)) sweep.table[entry] = Table::kFull;
    }
    count = std::exchange(waits, 0);
    for (size_t i = 0; i < count; ++i) take(i, waiting[i]);
  }
}

template <int kParts, size_t kVectors>
HWY_NOINLINE void SweepBatch(const Sweep& sweep) {
  uint8_t flags[kBatch + sizeof(uint64_t)];
  FlagHits<kParts, kVectors>(sweep.tables, sweep.offsets, sweep.stream.size(), flags);
  uint16_t hits[kBatch * kPanelLongs + 4];
  AddHits<kParts>(sweep, {hits, ListBits(flags, sweep.stream.size(), hits)});
}

// For a panel of which only `vectors` are built.
template <size_t kVectors = kVectorsPerPanel>
auto SweepFor(int parts, size_t vectors) {
  if constexpr (kVectors > 1) {
    if (vectors < kVectors) return SweepFor<kVectors - 1>(parts, vectors);
  }
  return std::array{&SweepBatch<2, kVectors>, &SweepBatch<3, kVectors>,
                    &SweepBatch<4, kVectors>}[parts - 2];
}

// Lays the lanes' runs end to end.
HWY_INLINE void ListLanes(const Block& block, SparseWorkspace& space) {
  const RunList& list = block.lane_list;
  const uint32_t pitch = block.table.Pitch(block.lanes.queens.column_parity);
  Placement* placements = space.lanes.Reserve(list.total + kPlacementSlack);
  uint32_t* entries = space.lane_entries.Reserve(list.total + kPlacementSlack);
  for (const Run run : list.runs) {
    const Placement* const source = list.placements + run.start;
    for (size_t i = 0; i < run.size; i += hn::Lanes(Words())) {
      hn::StoreU(hn::LoadU(Words(), source + i), Words(), placements + i);
      hn::StoreU(hn::Set(Words(), run.target * pitch), Words(), entries + i);
    }
    placements += run.size;
    entries += run.size;
  }
}

void JoinSparseBlockOnTarget(const Block& block, PanelWorkspace& panel_space,
                             SparseWorkspace& space) {
  ListLanes(block, space);
  const size_t lanes = block.lane_list.total;
  const std::span<const Placement> stream(block.stream_list.placements, block.stream_list.total);
  uint8_t* const tables = panel_space.Tables();
  uint16_t* const offsets = panel_space.OffsetsFor(stream.size());
  ListPartOffsets(block.stream.queens, stream, offsets);

  PanelBuilder builder(block.n, block.lanes, block.stream);
  const StreamEntries stream_entries(block, space);
  uint32_t bit_entries[kPanelLanes];

  for (size_t lane = 0; lane < lanes && !block.stop.MustStop();) {
    size_t vectors = 0;
    for (; vectors < kVectorsPerPanel && lane < lanes; ++vectors, lane += kVectorLanes) {
      BuildVector(space.lanes.data() + lane, space.lane_entries.data() + lane,
                  std::min(kVectorLanes, lanes - lane), builder, tables + vectors * kVectorBytes,
                  bit_entries + vectors * kVectorLanes);
    }
    const auto sweep = SweepFor(PartsOf(block.stream), vectors);
    for (size_t first = 0; first < stream.size(); first += kBatch) {
      sweep({tables, bit_entries, stream.subspan(first, std::min(kBatch, stream.size() - first)),
             offsets + kMaxParts * first, stream_entries, block.table.Row(0)});
    }
  }
}

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color {

HWY_EXPORT(JoinSparseBlockOnTarget);

void JoinSparseBlock(const Block& block, PanelWorkspace& panel_space, SparseWorkspace& space) {
  HWY_DYNAMIC_DISPATCH(JoinSparseBlockOnTarget)(block, panel_space, space);
}

}  // namespace nqueens::color
#endif
