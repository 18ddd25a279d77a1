#include "kernels/color/clusters/unit_tally.h"

#include "kernels/color/clusters/tile_kernel.h"
#include "kernels/color/tally.h"

namespace nqueens::color {
namespace {

class UnitTallyKernel final : public TileKernel {
 protected:
  bool Takes(const Clustering& /*clustering*/, const Step& /*step*/) const override {
    return false;
  }

  absl::StatusOr<ClassSums> Sum(const Clustering& clustering, std::span<const Step> steps,
                                const StopSignal& stop) override {
    const Step& step = steps.front();
    const int n = clustering.n();
    const auto& [even_rows, odd_rows] = step.tile.halves;
    const Term term(n, RowsOf({even_rows.Members().front(), odd_rows.Members().front()}));
    ClassSums sums;
    if (term.IsSurelyZero()) return sums;
    const std::span<const uint16_t> odd_halves = SubsetsOfSize(n / 2, odd_rows.queens);
    for (const HalfSet even : step.unit.even_halves) {
      const std::vector<uint64_t> white = TallyOddColumns(term, Color::kWhite, even, stop);
      const std::vector<uint64_t> black = TallyOddColumns(term, Color::kBlack, even, stop);
      if (stop.stopped()) return absl::CancelledError();
      for (size_t i = 0; i < odd_halves.size(); ++i) {
        if (white[i] == 0 || black[i] == 0) continue;
        const Halves columns = {even, odd_halves[i]};
        sums[clustering.ClassOf(step.unit.cluster.size, columns)] +=
            Count(white[i]) * black[i] * clustering.ColumnWeight(step.unit.cluster, columns);
      }
    }
    return sums;
  }
};

}  // namespace

std::unique_ptr<Kernel> MakeUnitTallyKernel() { return std::make_unique<UnitTallyKernel>(); }

}  // namespace nqueens::color
