// These are plain loops, which the compiler turns into the vectors of each target.
#include "kernels/color/stems/line_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/stems/line_sums.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::stems::HWY_NAMESPACE {

uint64_t Sum(std::span<const Entry> line) {
  uint64_t sum = 0;
  for (const Entry entry : line) sum += entry;
  return sum;
}

std::optional<uint64_t> Add(std::span<Entry> line, const Entry* HWY_RESTRICT more) {
  uint64_t added = 0;
  Entry wraps = 0;
  for (size_t i = 0; i < line.size(); ++i) {
    added += more[i];
    line[i] += more[i];
    wraps |= line[i] < more[i] ? 1 : 0;
  }
  return wraps == 0 ? std::optional(added) : std::nullopt;
}

// A vector has no lanes of 128 bits, so the halves of the products are summed apart.
HWY_INLINE absl::uint128 Dot(const Entry* first, const Entry* second, size_t length) {
  uint64_t low = 0;
  uint64_t high = 0;
  for (size_t i = 0; i < length; ++i) {
    const uint64_t product = uint64_t{first[i]} * second[i];
    low += product & UINT32_MAX;
    high += product >> 32;
  }
  return (absl::uint128(high) << 32) + low;
}

void Multiply(std::span<const Entry> kept, const Entry* streamed, RowsWeight rows,
              std::span<const Stretch> stretches, BinSums& sums) {
  // It is far from the last line, and too short for the processor to see it coming.
  constexpr size_t kEntriesOfCacheLine = 64 / sizeof(Entry);
  for (size_t at = 0; at < std::min<size_t>(kept.size(), 1024); at += kEntriesOfCacheLine)
    __builtin_prefetch(&kept[at]);
  for (const auto& [begin, end, columns] : stretches) {
    const uint32_t weight = columns.factor * FactorOf(rows, columns.key);
    if (weight == 0) continue;
    sums.Add(std::max(rows.bin, columns.bin),
             Count::Of(Dot(&kept[begin], streamed + begin, end - begin) * weight));
  }
}

}  // namespace nqueens::color::stems::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color::stems {

HWY_EXPORT(Sum);
HWY_EXPORT(Add);
HWY_EXPORT(Multiply);

uint64_t SumOfLine(std::span<const Entry> line) { return HWY_DYNAMIC_DISPATCH(Sum)(line); }

std::optional<uint64_t> AddToLine(std::span<Entry> line, const Entry* more) {
  return HWY_DYNAMIC_DISPATCH(Add)(line, more);
}

void AddProducts(std::span<const Entry> kept, const Entry* streamed, RowsWeight rows,
                 std::span<const Stretch> stretches, BinSums& sums) {
  HWY_DYNAMIC_DISPATCH(Multiply)(kept, streamed, rows, stretches, sums);
}

}  // namespace nqueens::color::stems
#endif
