#include "kernels/color/families/join/dense_block.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/families/join/dense_block.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/color/families/join/panel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {

// Adds two bits to each lane of `sum`, and returns the carry.
NQUEENS_SWEEP_STEP Bits CarrySave(Bits& sum, Bits first, Bits second) {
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

// The longest streamed run whose survivors in a slot still fit a byte.
constexpr uint32_t LongestSweep(size_t slots_per_byte) { return 32 * slots_per_byte - 1; }

// The sums of one table column: for each slot of a byte, the even bytes' and then the odd bytes'.
constexpr size_t SumsPerColumn(size_t slots_per_byte) { return kPanelBytes * slots_per_byte; }

// A count for each slot of one vector.
template <size_t kSlotsPerByte>
class SlotCounts {
 public:
  HWY_INLINE SlotCounts() {
    for (auto& counts : counts_) counts = hn::Zero(Bytes());
  }

  NQUEENS_SWEEP_STEP void Double() {
    for (auto& counts : counts_) counts = hn::Add(counts, counts);
  }

  NQUEENS_SWEEP_STEP void Add(Bits lanes) {
    const auto bytes = hn::BitCast(Bytes(), lanes);
    if constexpr (kSlotsPerByte == 1) {
      counts_[0] = hn::Add(counts_[0], hn::PopulationCount(bytes));
    } else {
      alignas(16) static constexpr uint8_t kBitsIn[16] = {0, 1, 1, 2, 1, 2, 2, 3,
                                                          1, 2, 2, 3, 2, 3, 3, 4};
      const auto bits_in = hn::LoadDup128(Bytes(), kBitsIn);
      counts_[0] =
          hn::Add(counts_[0], hn::TableLookupBytes(bits_in, hn::And(bytes, hn::Set(Bytes(), 15))));
      counts_[1] = hn::Add(counts_[1], hn::TableLookupBytes(bits_in, hn::ShiftRight<4>(bytes)));
    }
  }

  NQUEENS_SWEEP_STEP void AddTo(uint16_t* sums) const {
    for (const auto& counts : counts_) {
      const auto pairs = hn::BitCast(Shorts(), counts);
      uint16_t* const odd = sums + kPanelBytes / 2;
      hn::Store(hn::SaturatedAdd(hn::Load(Shorts(), sums), hn::And(pairs, hn::Set(Shorts(), 0xFF))),
                Shorts(), sums);
      hn::Store(hn::SaturatedAdd(hn::Load(Shorts(), odd), hn::ShiftRight<8>(pairs)), Shorts(), odd);
      sums += kPanelBytes;
    }
  }

 private:
  hn::Vec<Bytes> counts_[kSlotsPerByte];
};

// Sweeps runs of 4 * quads + kHead placements each over the first vectors of a panel.
template <int kParts, size_t kSlotsPerByte, size_t kVectors, int kHead>
HWY_INLINE const uint16_t* SweepRuns(std::span<const Run> runs, uint32_t quads,
                                     const uint8_t* tables, const uint16_t* offsets,
                                     uint16_t* sums) {
  for (const Run& run : runs) {
    Bits ones[kVectors];
    Bits twos[kVectors];
    SlotCounts<kSlotsPerByte> fours[kVectors];
    const auto next = [&](size_t vector, size_t i) HWY_ATTR {
      return Survivors<kParts>(tables + vector * kVectorBytes, offsets + kMaxParts * i);
    };
    HWY_UNROLL(4)
    for (size_t v = 0; v < kVectors; ++v) {
      const Bits none = hn::Zero(Words());
      ones[v] = kHead > 0 ? next(v, 0) : none;
      twos[v] = kHead > 1 ? CarrySave(ones[v], next(v, 1), kHead > 2 ? next(v, 2) : none) : none;
    }
    offsets += size_t{kMaxParts} * kHead;
    for (uint32_t quad = 0; quad < quads; ++quad, offsets += size_t{kMaxParts} * 4) {
      // Two placements at a time, or their offsets would not fit in registers.
      Bits first[kVectors];
      HWY_UNROLL(4)
      for (size_t v = 0; v < kVectors; ++v) first[v] = CarrySave(ones[v], next(v, 0), next(v, 1));
      HWY_UNROLL(4)
      for (size_t v = 0; v < kVectors; ++v) {
        const Bits second = CarrySave(ones[v], next(v, 2), next(v, 3));
        fours[v].Add(CarrySave(twos[v], first[v], second));
      }
    }
    HWY_UNROLL(4)
    for (size_t v = 0; v < kVectors; ++v) {
      SlotCounts<kSlotsPerByte> all = fours[v];
      all.Double();
      all.Add(twos[v]);
      all.Double();
      all.Add(ones[v]);
      all.AddTo(sums + SumsPerColumn(kSlotsPerByte) * run.target + v * hn::Lanes(Shorts()));
    }
  }
  return offsets;
}

template <int kParts, size_t kSlotsPerByte, size_t kVectors>
HWY_NOINLINE void SweepPanel(const SortedRuns& sweeps, const uint8_t* tables,
                             const uint16_t* offsets, uint16_t* sums) {
  const auto of_size = [&](uint32_t size) {
    const uint32_t begin = size == 0 ? 0 : sweeps.ends[size - 1];
    return std::span(sweeps.runs).subspan(begin, sweeps.ends[size] - begin);
  };
  for (uint32_t quads = 0; quads <= LongestSweep(kSlotsPerByte) / 4; ++quads) {
    offsets = SweepRuns<kParts, kSlotsPerByte, kVectors, 0>(of_size(4 * quads), quads, tables,
                                                            offsets, sums);
    offsets = SweepRuns<kParts, kSlotsPerByte, kVectors, 1>(of_size(4 * quads + 1), quads, tables,
                                                            offsets, sums);
    offsets = SweepRuns<kParts, kSlotsPerByte, kVectors, 2>(of_size(4 * quads + 2), quads, tables,
                                                            offsets, sums);
    offsets = SweepRuns<kParts, kSlotsPerByte, kVectors, 3>(of_size(4 * quads + 3), quads, tables,
                                                            offsets, sums);
  }
}

// Sweeps take a whole panel, or if vectors are that short, its first half.
constexpr size_t kFewestVectors = (kVectorsPerPanel + 1) / 2;

template <size_t kSlotsPerByte, size_t kVectors = kVectorsPerPanel>
auto SweepFor(int parts, size_t vectors) {
  if constexpr (kVectors > kFewestVectors) {
    if (vectors == kFewestVectors) return SweepFor<kSlotsPerByte, kFewestVectors>(parts, vectors);
  }
  return std::array{&SweepPanel<2, kSlotsPerByte, kVectors>,
                    &SweepPanel<3, kSlotsPerByte, kVectors>,
                    &SweepPanel<4, kSlotsPerByte, kVectors>}[parts - 2];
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

// Nibble i of the vector takes the four placements from `placements + starts[i]` on.
HWY_INLINE void DealSlots(const Placement* placements, const uint32_t* starts,
                          PanelBuilder& builder) {
  for (size_t byte = 0; byte < 4; ++byte) {
    Bits dealt[8];
    HWY_UNROLL(2)
    for (size_t half = 0; half < 8; half += 4) {
      const auto load = [&](size_t word) HWY_ATTR {
        return LoadBlocks(Words(), [&](size_t block) {
          return placements + starts[2 * (16 * block + 4 * word + byte) + half / 4];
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

// Runs of lane placements, the longest first, which fill panels side by side: one to a slot.
class SlotGroup {
 public:
  SlotGroup(std::span<const Run> slots, uint32_t lanes_per_slot)
      : lanes_per_slot_(static_cast<int>(lanes_per_slot)) {
    size_t nibble = 0;
    for (const Run& slot : slots) {
      for (uint32_t lane = 0; lane < lanes_per_slot; lane += 4, ++nibble) {
        starts_[nibble] = slot.start + lane;
        sizes_[nibble] = static_cast<int16_t>(slot.size - lane);
      }
    }
  }

  // How many of a panel's vectors to sweep; none if the runs have ended.
  size_t VectorsIn(int panel) const {
    const auto is_used = [&](size_t vector) {
      return sizes_[2 * kVectorBytes * vector] > panel * lanes_per_slot_;
    };
    if (kFewestVectors < kVectorsPerPanel && is_used(kFewestVectors)) return kVectorsPerPanel;
    return is_used(0) ? kFewestVectors : 0;
  }

  HWY_NOINLINE void BuildPanel(const Placement* placements, int panel, PanelBuilder& builder,
                               uint8_t* tables) const {
    const auto done = static_cast<int16_t>(panel * lanes_per_slot_);
    for (size_t first = 0, end = VectorsIn(panel) * kVectorBytes; first < end;
         first += kVectorBytes) {
      HWY_ALIGN uint8_t seated[kVectorBytes];
      for (size_t byte = 0; byte < kVectorBytes; ++byte) {
        const auto seats = [&](size_t half) {
          const int16_t size = sizes_[2 * (first + byte) + half];
          return (size > done ? 1 : 0) | (size > done + 1 ? 2 : 0) | (size > done + 2 ? 4 : 0) |
                 (size > done + 3 ? 8 : 0);
        };
        seated[byte] = static_cast<uint8_t>(seats(0) | seats(1) << 4);
      }
      DealSlots(placements + done, starts_ + 2 * first, builder);
      builder.FillTables(hn::BitCast(Words(), hn::Load(Bytes(), seated)), tables + first);
    }
  }

 private:
  int lanes_per_slot_;
  // By nibble: where its placements begin, and how many its slot has from there on.
  uint32_t starts_[2 * kPanelBytes] = {};
  int16_t sizes_[2 * kPanelBytes] = {};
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
template <size_t kSlotsPerByte>
HWY_NOINLINE void MergeSums(std::span<const Run> slots, uint16_t* sums, Table& table) {
  constexpr size_t kSums = SumsPerColumn(kSlotsPerByte);
  constexpr size_t kHalf = kPanelBytes / 2;
  // An empty slot adds zeros, to any row.
  uint16_t* rows[kSums];
  for (size_t slot = 0; slot < kSums; ++slot) {
    const size_t byte = slot / kSlotsPerByte;
    rows[slot % kSlotsPerByte * kPanelBytes + byte % 2 * kHalf + byte / 2] =
        table.Row(slot < slots.size() ? slots[slot].target : 0);
  }
  for (size_t column = 0; column < table.columns(); column += hn::Lanes(Shorts())) {
    uint16_t* const band = sums + kSums * column;
    for (size_t first = 0; first < kSums; first += 8) {
      if (first % kHalf * 2 * kSlotsPerByte >= slots.size()) continue;
      hn::Vec<Shorts> lines[8];
      for (size_t i = 0; i < 8; ++i) {
        lines[i] = LoadBlocks(Shorts(),
                              [&](size_t block) { return band + kSums * (8 * block + i) + first; });
      }
      TransposeBlocks(lines);
      for (size_t i = 0; i < 8; ++i) {
        uint16_t* const entries = rows[first + i] + column;
        hn::Store(hn::SaturatedAdd(hn::Load(Shorts(), entries), lines[i]), Shorts(), entries);
      }
    }
    std::fill_n(band, kSums * hn::Lanes(Shorts()), 0);
  }
}

template <size_t kSlotsPerByte>
void JoinSlots(const Block& block, PanelWorkspace& panel_space, DenseWorkspace& space) {
  const RunList& stream = block.stream_list;
  SortRuns(stream.runs, LongestSweep(kSlotsPerByte), 1, space.sweeps);
  uint16_t* const offsets = panel_space.OffsetsFor(stream.total);
  uint16_t* next = offsets;
  for (const Run run : space.sweeps.runs) {
    ListPartOffsets(block.stream.queens, {stream.placements + run.start, run.size}, next);
    next += size_t{kMaxParts} * run.size;
  }
  uint8_t* const tables = panel_space.Tables();
  uint16_t* const sums = space.sums.Reserve(SumsPerColumn(kSlotsPerByte) * block.table.stride());

  PanelBuilder builder(block.n, block.lanes, block.stream);
  for (std::span<const Run> rest = space.slots.runs; !rest.empty() && !block.stop.MustStop();) {
    const std::span<const Run> slots =
        rest.first(std::min(kPanelBytes * kSlotsPerByte, rest.size()));
    rest = rest.subspan(slots.size());
    const SlotGroup group(slots, 8 / kSlotsPerByte);
    for (int panel = 0; group.VectorsIn(panel) != 0; ++panel) {
      const size_t vectors = group.VectorsIn(panel);
      group.BuildPanel(block.lane_list.placements, panel, builder, tables);
      SweepFor<kSlotsPerByte>(PartsOf(block.stream), vectors)(space.sweeps, tables, offsets, sums);
    }
    MergeSums<kSlotsPerByte>(slots, sums, block.table);
  }
}

void JoinDenseBlockOnTarget(const Block& block, PanelWorkspace& panel_space,
                            DenseWorkspace& space) {
  const SlotPlan plan =
      PlanSlots(block.lane_list, block.stream_list, 8 * kVectorBytes * kFewestVectors);
  SortRuns(block.lane_list.runs, plan.limit, plan.lanes_per_slot, space.slots);
  std::ranges::reverse(space.slots.runs);
  (plan.lanes_per_slot == 8 ? JoinSlots<1> : JoinSlots<2>)(block, panel_space, space);
}

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color {

HWY_EXPORT(JoinDenseBlockOnTarget);

void JoinDenseBlock(const Block& block, PanelWorkspace& panel_space, DenseWorkspace& space) {
  HWY_DYNAMIC_DISPATCH(JoinDenseBlockOnTarget)(block, panel_space, space);
}

}  // namespace nqueens::color
#endif
