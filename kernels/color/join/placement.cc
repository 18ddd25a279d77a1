#include "kernels/color/join/placement.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/join/placement.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/packer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::ScalableTag<uint32_t>;
using Packer = nqueens::HWY_NAMESPACE::Packer<Words>;

// Looks each nibble up in a shadow, which answers with the rows on which that column is attacked.
class ShadowTest {
 public:
  ShadowTest(const Shadow& shadow, int rows)
      : attacked_rows_(hn::LoadDup128(Bytes(), shadow.rows_by_column())),
        low_rows_(hn::Set(Words(), 0x40100401U & LowBits(rows) * 0x01010101U)),
        high_rows_(hn::Set(Words(), 0x80200802U & LowBits(rows) * 0x01010101U)) {}

  HWY_INLINE hn::Mask<Words> IsClear(hn::Vec<Words> placements) const {
    const auto nibble = hn::Set(Words(), 0x0F0F0F0FU);
    const auto low = hn::TableLookupBytes(attacked_rows_, hn::And(placements, nibble));
    const auto high =
        hn::TableLookupBytes(attacked_rows_, hn::And(hn::ShiftRight<4>(placements), nibble));
    return hn::Eq(hn::OrAnd(hn::And(low, low_rows_), high, high_rows_), hn::Zero(Words()));
  }

 private:
  using Bytes = hn::ScalableTag<uint8_t>;

  hn::Vec<Bytes> attacked_rows_;
  hn::Vec<Words> low_rows_;
  hn::Vec<Words> high_rows_;
};

HWY_INLINE hn::Mask<Words> Remaining(size_t count) {
  return hn::FirstN(Words(), std::min(count, hn::Lanes(Words())));
}

HWY_INLINE size_t CopyClearInline(const Placement* from, size_t size, const ShadowTest& test,
                                  Placement extra, Placement* to) {
  size_t kept = 0;
  const auto copy = [&](size_t i, hn::Mask<Words> present) HWY_ATTR {
    const auto placements = hn::LoadU(Words(), from + i);
    const Packer clear(hn::And(test.IsClear(placements), present));
    clear.Store(hn::Or(placements, hn::Set(Words(), extra)), to + kept);
    kept += clear.count();
  };
  size_t i = 0;
  for (; i + hn::Lanes(Words()) < size; i += hn::Lanes(Words())) copy(i, Remaining(SIZE_MAX));
  copy(i, Remaining(size - i));
  return kept;
}

template <typename Test>
HWY_INLINE void CopyLooseIf(const LooseList& from, Test test, Placement kept_bits, LooseList& to) {
  const size_t size = from.size;
  const Placement* const placements = from.placements.data();
  const uint32_t* const targets = from.targets.data();
  Placement* const kept_placements = to.placements.Reserve(size + kPlacementSlack);
  uint32_t* const kept_targets = to.targets.Reserve(size + kPlacementSlack);
  size_t kept = 0;
  const auto copy = [&](size_t i, hn::Mask<Words> present) HWY_ATTR {
    const auto some = hn::Load(Words(), placements + i);
    const Packer keep(hn::And(test(some), present));
    keep.Store(hn::And(some, hn::Set(Words(), kept_bits)), kept_placements + kept);
    keep.Store(hn::Load(Words(), targets + i), kept_targets + kept);
    kept += keep.count();
  };
  const size_t whole = size - size % hn::Lanes(Words());
  for (size_t i = 0; i < whole; i += hn::Lanes(Words())) copy(i, Remaining(SIZE_MAX));
  copy(whole, Remaining(size - whole));
  to.size = kept;
}

void FilterLooseOnTarget(const LooseList& from, int rows, const Shadow& shadow, LooseList& to) {
  const ShadowTest test(shadow, rows);
  CopyLooseIf(
      from, [&](hn::Vec<Words> some) HWY_ATTR { return test.IsClear(some); }, UINT32_MAX, to);
}

void SelectLooseOnTarget(const LooseList& from, int row, int column, LooseList& to) {
  const auto nibble = hn::Set(Words(), 0xFU << (4 * row));
  const auto wanted = hn::Set(Words(), static_cast<uint32_t>(column) << (4 * row));
  CopyLooseIf(
      from, [&](hn::Vec<Words> some) HWY_ATTR { return hn::Eq(hn::And(some, nibble), wanted); },
      LowBits(4 * row), to);
}

void LoosenOnTarget(const RunList& from, uint32_t scale, LooseList& to) {
  Placement* placements = to.placements.Reserve(from.total + kPlacementSlack);
  uint32_t* targets = to.targets.Reserve(from.total + kPlacementSlack);
  for (const Run run : from.runs) {
    for (size_t i = 0; i < run.size; i += hn::Lanes(Words())) {
      hn::StoreU(hn::LoadU(Words(), from.placements + run.start + i), Words(), placements + i);
      hn::StoreU(hn::Set(Words(), run.target * scale), Words(), targets + i);
    }
    placements += run.size;
    targets += run.size;
  }
  to.size = from.total;
}

size_t CopyClearOnTarget(std::span<const Placement> from, int rows, const Shadow& shadow,
                         Placement extra, Placement* to) {
  return CopyClearInline(from.data(), from.size(), ShadowTest(shadow, rows), extra, to);
}

void FilterRunsOnTarget(const RunList& from, int rows, const Shadow& shadow, RunList& to) {
  const ShadowTest test(shadow, rows);
  const Placement* const source = from.placements;
  Placement* const kept = to.storage.Reserve(from.total + kPlacementSlack);
  to.runs.resize(from.runs.size());
  Run* next = to.runs.data();
  uint32_t total = 0;
  for (const Run run : from.runs) {
    const auto size =
        static_cast<uint32_t>(CopyClearInline(source + run.start, run.size, test, 0, kept + total));
    *next = {total, size, run.target};
    next += size != 0 ? 1 : 0;
    total += size;
  }
  to.runs.resize(next - to.runs.data());
  to.placements = kept;
  to.total = total;
}

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color {

HWY_EXPORT(CopyClearOnTarget);
HWY_EXPORT(FilterRunsOnTarget);
HWY_EXPORT(LoosenOnTarget);
HWY_EXPORT(FilterLooseOnTarget);
HWY_EXPORT(SelectLooseOnTarget);

size_t CopyClear(std::span<const Placement> from, int rows, const Shadow& shadow, Placement extra,
                 Placement* to) {
  return HWY_DYNAMIC_DISPATCH(CopyClearOnTarget)(from, rows, shadow, extra, to);
}

void FilterRuns(const RunList& from, int rows, const Shadow& shadow, RunList& to) {
  HWY_DYNAMIC_DISPATCH(FilterRunsOnTarget)(from, rows, shadow, to);
}

void Loosen(const RunList& from, uint32_t scale, LooseList& to) {
  HWY_DYNAMIC_DISPATCH(LoosenOnTarget)(from, scale, to);
}

void FilterLoose(const LooseList& from, int rows, const Shadow& shadow, LooseList& to) {
  HWY_DYNAMIC_DISPATCH(FilterLooseOnTarget)(from, rows, shadow, to);
}

void SelectLoose(const LooseList& from, int row, int column, LooseList& to) {
  HWY_DYNAMIC_DISPATCH(SelectLooseOnTarget)(from, row, column, to);
}

}  // namespace nqueens::color
#endif
