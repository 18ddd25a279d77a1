// A board has under 10^4 units, which are listed with their costs. The heaviest take hours, so most
// cuts lie inside one.
#include "kernels/color/frames/frame_planner.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/color/frames/cost_table.h"
#include "kernels/color/frames/frame_unit.h"

namespace nqueens::color::frames {
namespace {

// Stands for a tile's cost where shards are dealt, since those are stored: its entries, doubled for
// each further queen of a class.
uint64_t BulkOf(const Ranking& ranking, HalfSet closed_columns, const TileSize& size) {
  return size.row_sets() * ranking.StandingOf(closed_columns)
         << (ranking.size() - (ranking.width() + 1) / 2);
}

class FramePlanner final : public Planner {
 public:
  explicit FramePlanner(const Problem& problem) : n_(problem.n), tiling_(FrameTiling::Of(problem)) {
    for (const Place start : units()) before_.push_back(before_.back() + MeasureWhole(start).cost);
  }

  Span Whole() const override { return {Place().ToKey(), tiling_->starts().back().ToKey()}; }

  bool Accepts(const Key& key) const override {
    return key.size() == Place::kKeySize && key <= Whole().end &&
           Place::FromKey(key).number <= NumbersOfUnit();
  }

  Weight Weigh(const Span& span) const override {
    return std::max(0.0, WeightBefore(span.end) - WeightBefore(span.begin));
  }

  std::optional<Key> Cut(const Span& span, Weight front) const override {
    const std::optional<UnitPart> first = tiling_->FirstPart(span);
    if (!first) return std::nullopt;
    if (const auto inside = CutInside(*first, std::max(front, 2 * LightestPart(before_.back()))))
      return first->unit->KeyAt(*inside);
    // The start of the unit in which the running cost passes the front, or else of the second.
    const size_t second = tiling_->IndexOf(Place::FromKey(first->unit->KeyAt(0))) + 1;
    const size_t wanted =
        std::ranges::upper_bound(before_, WeightBefore(span.begin) + front) - before_.begin() - 1;
    for (const size_t index : {std::max(second, wanted), second}) {
      if (const Key key = tiling_->starts()[index].ToKey(); key < span.end) return key;
    }
    return std::nullopt;
  }

  // Given its four halves, a solution has an order for the rows of each parity. A unit has four
  // pairs of windows, and no weight is above 8.
  double MostSolutions(const Span& span) const override {
    const auto units = static_cast<double>(tiling_->IndexOf(Place::FromKey(span.end)) -
                                           tiling_->IndexOf(Place::FromKey(span.begin)) + 1);
    const int width = n_ / 2;
    return 32 * kPartsOfFramedSolution * units * std::exp2(width) *
           std::pow(std::tgamma(width + 1), 2);
  }

  SlowKernel slow_kernel() const override { return SlowKernelOfTiles(n_); }

  // Units, which are halved until none is a large part of a shard. Pieces of one size whose bulk
  // has the same length and second bit are of one kind.
  void VisitPieces(int64_t shards, const PieceVisitor& visit) const override {
    constexpr uint64_t kPiecesPerShard = 32;
    const auto bulk_of = [&](Place start, const TileSize& size) {
      return BulkOf(tiling_->FrameOf(start).ranking(), start.closed_columns, size);
    };
    uint64_t all = 0;
    for (const Place start : units()) all += bulk_of(start, MeasureWhole(start));
    const uint64_t most = all / kPiecesPerShard / shards;
    for (const Place start : units()) {
      std::optional<FrameUnit> unit;
      for (std::vector<Numbers> left = {tiling_->FrameOf(start).numbers()}; !left.empty();) {
        const Numbers tile = left.back();
        left.pop_back();
        const uint64_t bulk = bulk_of(start, unit ? unit->Measure(tile) : MeasureWhole(start));
        if (bulk > most && tile.bits > 0) {
          if (!unit) unit.emplace(tiling_->UnitAt(start));
          left.insert(left.end(), {tile.upper(), tile.lower()});
        } else if (bulk > 0) {
          const uint64_t length = std::bit_width(bulk);
          visit(Place{start.size, start.closed_columns, tile.first}.ToKey(),
                static_cast<uint64_t>(start.size) << 8 | length << 1 |
                    (2 * bulk >> (length - 1) & 1));
        }
      }
    }
  }

  Spans Narrow(const Spans& work, Section section) const override {
    Spans reaching;
    for (size_t index = 0; index < units().size(); ++index) {
      const Place start = units()[index];
      if (Reaches(start, section))
        reaching.push_back({start.ToKey(), tiling_->starts()[index + 1].ToKey()});
    }
    return Subtract(work, Subtract(work, Tidy(std::move(reaching))));
  }

 private:
  std::span<const Place> units() const {
    return tiling_->starts().first(tiling_->starts().size() - 1);
  }
  uint32_t NumbersOfUnit() const { return tiling_->FrameOf(units().front()).numbers().end(); }

  TileSize MeasureWhole(Place start) const {
    const Frame& frame = tiling_->FrameOf(start);
    return frame.Measure(start.closed_columns,
                         frame.TallyUpTo(frame.ranking().StandingOf(start.closed_columns)));
  }

  bool Reaches(Place start, Section section) const {
    const Ranking& ranking = tiling_->FrameOf(start).ranking();
    const Sections sections = ranking.SectionsOf(start.closed_columns);
    const int bins = sections.stride == 1 ? kBottomBins : kTopBins;
    for (int bin = ranking.BinOf(start.closed_columns); bin < bins; ++bin) {
      if (sections.Of(bin) == section) return true;
    }
    return false;
  }

  Weight WeightBefore(const Key& key) const {
    const Place place = Place::FromKey(key);
    const size_t index = tiling_->IndexOf(place);
    const Place start = tiling_->starts()[index];
    if (place <= start) return before_[index];
    if (place >= Place{start.size, start.closed_columns, NumbersOfUnit()})
      return before_[index + 1];
    return before_[index] + WeightInside(tiling_->UnitAt(start), place.number);
  }

  int n_;
  std::shared_ptr<const FrameTiling> tiling_;
  std::vector<Weight> before_ = {0};  // Each of the tiling's starts.
};

}  // namespace

std::unique_ptr<Planner> MakeFramePlanner(const Problem& problem) {
  return std::make_unique<FramePlanner>(problem);
}

}  // namespace nqueens::color::frames
