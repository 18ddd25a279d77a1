// Lines grow fewer and shorter as queens are placed, which makes the vector search faster. So the
// top of a tree is walked node by node, and each subtree gets a layout of its own.
#include "kernels/tree/lines/tightest_line.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/tree/lines/tightest_line.cc"
#include "hwy/foreach_target.h"
#include "kernels/tree/lines/line_search-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nqueens::tree::HWY_NAMESPACE {

class Descent {
 public:
  explicit Descent(Budget& budget) : budget_(budget) {}

  uint64_t Count(std::span<const Cell> cells, size_t queens) {
    if (queens <= 1) return queens == 0 ? 1 : cells.size();
    const LineLayout layout(cells);
    const Effort effort = kLayOutCellEffort * std::ssize(cells);
    if (!budget_.Spend(effort) || layout.lines < 2 * queens) return 0;
    if (layout.fits && !IsWorthDescending(layout)) {
      const Effort before = budget_.spent();
      const uint64_t count = Search<4>(cells, layout);
      in_vectors_ += budget_.spent() - before;
      return count;
    }
    on_layouts_ += layout.fewest_cells > 1 ? effort : 0;
    uint64_t count = 0;
    for (const Cell& cell : cells) {
      if (cell[0] == layout.tightest || cell[1] == layout.tightest)
        count += Count(CellsBeside(cell, cells), queens - 1);
    }
    return count;
  }

 private:
  static constexpr Effort kTrial = 50'000;
  static constexpr Effort kSearchPerLayout = 64;
  // A node with no more lines would gain nothing from losing a few.
  static constexpr size_t kFewLines = 32;

  // The subtrees of a tight board may be too small to repay their layouts. So those get a share of
  // the effort, which grows with the number of long lines, since the search is blind to them.
  bool IsWorthDescending(const LineLayout& layout) const {
    const auto long_lines = static_cast<int>(layout.is_long.count());
    if (long_lines == 0 && layout.lines <= kFewLines) return false;
    return layout.fewest_cells == 1 ||
           on_layouts_ < kTrial + in_vectors_ * (1 + 2 * long_lines) / kSearchPerLayout;
  }

  // Small nodes get unrolled code.
  template <size_t kVectors>
  uint64_t Search(std::span<const Cell> cells, const LineLayout& layout) {
    if constexpr (kVectors > 0) {
      if (hwy::DivCeil(layout.lines, hn::Lanes(hn::ScalableTag<uint16_t>())) != kVectors)
        return Search<kVectors - 1>(cells, layout);
    }
    return LineSearch<kVectors>(cells, layout, budget_).CountAll();
  }

  Budget& budget_;
  Effort in_vectors_ = 0;
  Effort on_layouts_ = 0;
};

uint64_t CountOnTarget(const Residue& residue, Budget& budget) {
  return Descent(budget).Count(CellsOf(residue), residue.size - std::popcount(residue.filled_rows));
}

}  // namespace nqueens::tree::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nqueens::tree {

HWY_EXPORT(CountOnTarget);

uint64_t CountByTightestLine(const Residue& residue, Budget& budget) {
  return HWY_DYNAMIC_DISPATCH(CountOnTarget)(residue, budget);
}

}  // namespace nqueens::tree
#endif
