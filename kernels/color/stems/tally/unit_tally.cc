// Checks `stems`: it shares the walk over units and their weights, but counts each row set alone,
// by backtracking.
#include "kernels/color/stems/tally/unit_tally.h"

#include "kernels/base/status_macros.h"
#include "kernels/color/stems/tile_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/stems/tally/unit_tally.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/color/color_tally-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::color::HWY_NAMESPACE {

absl::Status TallyRowSet(const Tile& tile, std::array<Link, 2> links, const StopSignal& stop,
                         BinSums& sums) {
  std::vector<ColorTally> tallies;
  for (const size_t i : {0, 1}) {
    const Side& side = tile.sides[i];
    const HalfSet closed = links[1 - i].closed;
    if (AreTooCrowded(tile.n,
                      RowsOf(SpotOf(tile.n, side.closed_parity, closed, links[i].open, {}).rows)))
      return absl::OkStatus();
    tallies.emplace_back(tile.n, QueenClass::On(tile.n, side.closed_parity, closed, 0),
                         QueenClass::On(tile.n, 1 - side.closed_parity, links[i].open, 1), stop);
  }
  const RowsWeight rows = tile.weigh(links[0], links[1]);
  const Side::Table& shared = tile.sides[0].tables[0];
  tallies[0].Fill(shared.closed_columns);
  for (const Side::Table& other : tile.sides[1].tables) {
    tallies[1].Fill(other.closed_columns);
    if (stop.MustStop()) return absl::CancelledError();
    for (const auto& [begin, end, columns] : other.stretches) {
      Count products;
      for (size_t place = begin; place < end; ++place)
        products +=
            Count(tallies[0].At(shared.columns[place])) * tallies[1].At(other.columns[place]);
      sums.Add(std::max(rows.bin, columns.bin),
               products * columns.factor * FactorOf(rows, columns.key));
    }
  }
  return absl::OkStatus();
}

}  // namespace nqueens::color::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::color {

HWY_EXPORT(TallyRowSet);

namespace {

class UnitTallyKernel final : public TileKernel {
 public:
  // Small tiles keep the steps short.
  bool Takes(const TileSize& size) const override { return size.cost <= kLongestStep; }

  absl::StatusOr<BinSums> Sum(std::span<const Step> steps, const StopSignal& stop) override {
    const Tile tile = steps.front().make();
    BinSums sums;
    for (const Link& first : tile.sides[0].links) {
      for (const Link& second : tile.sides[1].links)
        RETURN_IF_ERROR(HWY_DYNAMIC_DISPATCH(TallyRowSet)(tile, {first, second}, stop, sums));
    }
    return sums;
  }

 private:
  static constexpr Weight kLongestStep = 2e-3;
};

}  // namespace

std::unique_ptr<Kernel> MakeUnitTallyKernel() { return std::make_unique<UnitTallyKernel>(); }

}  // namespace nqueens::color
#endif
