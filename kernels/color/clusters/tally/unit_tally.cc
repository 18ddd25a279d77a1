// Checks `stems`: it shares the walk over units and their weights, but counts each row set alone,
// by backtracking.
#include "kernels/color/clusters/tally/unit_tally.h"

#include "kernels/color/clusters/tile_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/clusters/tally/unit_tally.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/color/color_tally-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {

absl::StatusOr<BinSums> TallyRowSet(const Weights& weights, const Step& step,
                                    const StopSignal& stop) {
  NQUEENS_ASSERT(step.tile.size() == 1);
  const auto& [even_rows, odd_rows] = step.tile.halves;
  const Term term(weights.n(), RowsOf({even_rows.Members().front(), odd_rows.Members().front()}));
  BinSums sums;
  if (term.IsSurelyZero()) return sums;
  const RowsWeight rows = weights.OfRows(term.Rows(Color::kWhite));
  ColorTally white(term, Color::kWhite, 0, stop);
  ColorTally black(term, Color::kBlack, 0, stop);
  for (const HalfSet even : step.unit.even_halves) {
    white.Fill(even);
    black.Fill(even);
    if (stop.MustStop()) return absl::CancelledError();
    for (const HalfSet odd : SubsetsOfSize(term.n() / 2, odd_rows.queens)) {
      if (white.At(odd) == 0 || black.At(odd) == 0) continue;
      const ColumnsWeight columns = weights.OfColumns({even, odd});
      sums.Add(columns.column_bin, Count(white.At(odd)) * black.At(odd) * columns.factor *
                                       rows.factor * TransposeWeight(columns.key, rows.key));
    }
  }
  return sums;
}

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color {

HWY_EXPORT(TallyRowSet);

namespace {

class UnitTallyKernel final : public TileKernel {
 public:
  bool Takes(int /*n*/, const Step& /*step*/) const override { return false; }

  absl::StatusOr<BinSums> Sum(const Weights& weights, std::span<const Step> steps,
                              const StopSignal& stop) override {
    return HWY_DYNAMIC_DISPATCH(TallyRowSet)(weights, steps.front(), stop);
  }
};

}  // namespace

std::unique_ptr<Kernel> MakeUnitTallyKernel() { return std::make_unique<UnitTallyKernel>(); }

}  // namespace nqueens::color
#endif
