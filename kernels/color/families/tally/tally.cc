#include "kernels/color/families/tally/tally.h"

#include <algorithm>
#include <array>
#include <deque>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/families/tally/tally.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/color/color_tally-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {

void TallyTableOnTarget(const Strip& strip, Color color, const StopSignal& stop, Table& table) {
  ColorTally tally(strip.term, color, 1, stop);
  for (size_t column = 0; column < strip.odd_sets.size() && !stop.MustStop(); ++column) {
    tally.Fill(strip.odd_sets[column]);
    for (size_t row = 0; row < strip.even_sets.size(); ++row) {
      uint16_t& entry = table.Row(row)[column];
      entry = std::min<uint64_t>(entry + tally.At(strip.even_sets[row]), Table::kFull);
    }
  }
}

absl::StatusOr<Count> TallyStripsOnTarget(std::span<const Strip> strips, const StopSignal& stop) {
  std::deque<ColorTally> tallies;
  std::vector<std::array<const ColorTally*, 2>> by_strip;
  std::array<const ColorTally*, 2> latest = {};
  for (const Strip& strip : strips) {
    for (size_t i = 0; i < latest.size(); ++i) {
      if (!strip.Keeps(kColors[i]))
        latest[i] = &tallies.emplace_back(strip.term, kColors[i], 1, stop);
    }
    by_strip.push_back(latest);
  }

  Count sum;
  for (const HalfSet odd : strips.front().odd_sets) {
    for (ColorTally& tally : tallies) tally.Fill(odd);
    if (stop.MustStop()) return absl::CancelledError();
    for (size_t i = 0; i < strips.size(); ++i) {
      const auto [white, black] = by_strip[i];
      const Term& term = strips[i].term;
      Count line;
      for (const HalfSet even : strips[i].even_sets) {
        if (white->At(even) == 0 || black->At(even) == 0) continue;
        line += Count(white->At(even)) * black->At(even) * term.WeightOf({even, odd});
      }
      sum += line * term.orbit_size();
    }
  }
  return sum;
}

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color {

HWY_EXPORT(TallyTableOnTarget);
HWY_EXPORT(TallyStripsOnTarget);

namespace {

// A step should take well under a second. Up to each board, a strip has so many odd sets.
constexpr std::pair<int, size_t> kStripWidths[] = {{22, 64}, {26, 8}, {kMaxBoardSize, 1}};

class TallyKernel final : public TermKernel {
 protected:
  size_t StripWidth(std::span<const Term> family, size_t /*even_sets*/) const override {
    const int n = family.front().n();
    return std::ranges::find_if(kStripWidths, [n](auto limit) { return n <= limit.first; })->second;
  }

  absl::StatusOr<Count> SumStrips(std::span<const Strip> strips, const StopSignal& stop) override {
    return TallyStrips(strips, stop);
  }
};

}  // namespace

void TallyTable(const Strip& strip, Color color, const StopSignal& stop, Table& table) {
  HWY_DYNAMIC_DISPATCH(TallyTableOnTarget)(strip, color, stop, table);
}

absl::StatusOr<Count> TallyStrips(std::span<const Strip> strips, const StopSignal& stop) {
  return HWY_DYNAMIC_DISPATCH(TallyStripsOnTarget)(strips, stop);
}

std::unique_ptr<Kernel> MakeTallyKernel(const KernelOptions& /*options*/) {
  return std::make_unique<TallyKernel>();
}

}  // namespace nqueens::color
#endif
