#include "kernels/color/clusters/unit_tally.h"

#include "kernels/color/clusters/tile_kernel.h"
#include "kernels/color/tally.h"

namespace nqueens::color {
namespace {

class UnitTallyKernel final : public TileKernel {
 public:
  bool Takes(int /*n*/, const Step& /*step*/) const override { return false; }

  absl::StatusOr<ClassSums> Sum(const Weights& weights, std::span<const Step> steps,
                                const StopSignal& stop) override {
    const Step& step = steps.front();
    const int n = weights.n();
    const auto& [even_rows, odd_rows] = step.tile.halves;
    const Term term(n, RowsOf({even_rows.Members().front(), odd_rows.Members().front()}));
    ClassSums sums;
    if (term.IsSurelyZero()) return sums;
    const RowsWeight rows = weights.OfRows(term.Rows(Color::kWhite));
    const std::span<const uint16_t> odd_halves = SubsetsOfSize(n / 2, odd_rows.queens);
    for (const HalfSet even : step.unit.even_halves) {
      const std::vector<uint64_t> white = TallyOddColumns(term, Color::kWhite, even, stop);
      const std::vector<uint64_t> black = TallyOddColumns(term, Color::kBlack, even, stop);
      if (stop.stopped()) return absl::CancelledError();
      for (size_t i = 0; i < odd_halves.size(); ++i) {
        if (white[i] == 0 || black[i] == 0) continue;
        const ColumnsWeight columns = weights.OfColumns({even, odd_halves[i]});
        sums.Add(columns.column_class, Count(white[i]) * black[i] * columns.factor * rows.factor *
                                           TransposeWeight(columns.key, rows.key));
      }
    }
    return sums;
  }
};

}  // namespace

std::unique_ptr<Kernel> MakeUnitTallyKernel() { return std::make_unique<UnitTallyKernel>(); }

}  // namespace nqueens::color
