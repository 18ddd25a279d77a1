#include "kernels/color/families/join/placement.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/families/join/placement.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/simd/packer-inl.h"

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

void MergeRunsOnTarget(const RunList& from, RunList& to) {
  Placement* next = to.storage.Reserve(from.total + kPlacementSlack);
  to.placements = next;
  to.total = from.total;
  for (const Run run : from.runs) {
    const Placement* const source = from.placements + run.start;
    for (size_t i = 0; i < run.size; i += hn::Lanes(Words())) {
      hn::StoreU(hn::LoadU(Words(), source + i), Words(), next + i);
    }
    next += run.size;
  }
  to.runs.assign(to.total == 0 ? 0 : 1, Run{0, static_cast<uint32_t>(to.total), 0});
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
HWY_EXPORT(MergeRunsOnTarget);

size_t CopyClear(std::span<const Placement> from, int rows, const Shadow& shadow, Placement extra,
                 Placement* to) {
  return HWY_DYNAMIC_DISPATCH(CopyClearOnTarget)(from, rows, shadow, extra, to);
}

void FilterRuns(const RunList& from, int rows, const Shadow& shadow, RunList& to) {
  HWY_DYNAMIC_DISPATCH(FilterRunsOnTarget)(from, rows, shadow, to);
}

void MergeRuns(const RunList& from, RunList& to) {
  HWY_DYNAMIC_DISPATCH(MergeRunsOnTarget)(from, to);
}

}  // namespace nqueens::color
#endif
