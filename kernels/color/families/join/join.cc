#include "kernels/color/families/join/join.h"

#include <algorithm>

#include "kernels/base/status_macros.h"
#include "kernels/color/families/join/class_join.h"
#include "kernels/color/families/tally/tally.h"

namespace nqueens::color {
namespace {

// The memory budget goes half to cached lists, and a quarter each to a strip's tables and to its
// stream.
class JoinKernel final : public TermKernel {
 public:
  JoinKernel(const KernelOptions& options, uint16_t headroom)
      : memory_bytes_(options.memory_bytes), zero_(Table::kFull - headroom) {}

 protected:
  size_t StripWidth(std::span<const Term> /*family*/, size_t even_sets) const override {
    const size_t column_bytes = 2 * sizeof(uint16_t) * even_sets;
    return std::clamp<size_t>(memory_bytes_ / 4 / column_bytes, Table::kColumnStep, kWidestStrip);
  }

  absl::StatusOr<Count> SumStrips(std::span<const Strip> strips, const StopSignal& stop) override {
    Count sum;
    for (const Strip& strip : strips) {
      cache_.Trim(memory_bytes_ / 2);
      if (!strip.Keeps(Color::kWhite)) Fill(strip, Color::kWhite, stop, white_);
      if (!strip.Keeps(Color::kBlack)) Fill(strip, Color::kBlack, stop, black_);
      if (stop.MustStop()) return absl::CancelledError();
      const std::optional<Count> dot = WeightedDot(strip, white_, black_);
      if (!dot) return TallyStrips(strips, stop);
      RETURN_IF_ERROR(SpotCheck(strip, Color::kWhite, white_, stop));
      RETURN_IF_ERROR(SpotCheck(strip, Color::kBlack, black_, stop));
      sum += *dot * strip.term.orbit_size();
    }
    return sum;
  }

 private:
  void Fill(const Strip& strip, Color color, const StopSignal& stop, Table& table) {
    table.Reset(strip, zero_);
    const Filling filling = FillingOf(strip.term, color);
    if (filling == Filling::kTally) return TallyTable(strip, color, stop, table);
    join_.Fill(ClassPair(strip, color, cache_, stop, table), filling);
  }

  absl::Status SpotCheck(const Strip& strip, Color color, const Table& table,
                         const StopSignal& stop) {
    if (!checker_.IsDue(color)) return absl::OkStatus();
    const size_t even = checker_.Pick(strip.even_sets.size());
    const size_t odd = checker_.Pick(strip.odd_sets.size());
    return checker_.Check(strip.SpotAt(color, even, odd), table.Row(even)[odd] - zero_, stop);
  }

  SpotChecker checker_;
  uint64_t memory_bytes_;
  uint16_t zero_;
  PlacementCache cache_;
  ClassJoin join_{memory_bytes_ / 4 / kStreamBytes};
  Table white_;
  Table black_;
};

}  // namespace

std::unique_ptr<Kernel> MakeJoinKernel(const KernelOptions& options) {
  return MakeJoinKernelWithHeadroom(options, Table::kFull);
}

std::unique_ptr<Kernel> MakeJoinKernelWithHeadroom(const KernelOptions& options,
                                                   uint16_t headroom) {
  return std::make_unique<JoinKernel>(options, headroom);
}

}  // namespace nqueens::color
