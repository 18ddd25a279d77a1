// A board has up to 10^5 clusters, which are listed, and 10^9 units, which are not. A unit's cost
// is a factor of its cluster times one of its columns, so clusters of one size and ceiling share
// the running sums over their units.
#include "kernels/color/clusters/cluster_planner.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <span>
#include <vector>

#include "kernels/color/clusters/unit_cost.h"

namespace nqueens::color {
namespace {

// A unit is cut only into parts that take this long: smaller tiles share fewer stems.
constexpr Weight kLightestPart = 10;

using ByColor = std::array<double, 2>;

// The column factors of the units of one size.
class UnitFactors {
 public:
  UnitFactors(const Clustering& clustering, int size) {
    const int n = clustering.n();
    for (const HalfSet even : SubsetsOfSize(HalfWidth(n, 0), clustering.Queens(size, 0))) {
      const HalfSet twin = TwinOf(n, {even, 0}).even;
      if (twin < even || clustering.ThresholdOf(even) == Clustering::kNever) continue;
      const auto add = [&](HalfSet half, Color color, Level threshold) {
        tables_.push_back({even, threshold, color, ColumnsFactor(n, half, color)});
      };
      const Color shared = Clustering::SharedColor(even);
      add(even, shared, std::min(clustering.ThresholdOf(even), clustering.ThresholdOf(twin)));
      add(even, Other(shared), clustering.ThresholdOf(even));
      if (twin != even) add(twin, Other(shared), clustering.ThresholdOf(twin));
    }
  }

  // Over the units with a leader below `end`.
  ByColor Sum(Level ceiling, HalfSet end) const {
    ByColor sum = {};
    for (const Table& table : tables_) {
      if (table.leader >= end) break;
      sum[static_cast<size_t>(table.color)] += table.threshold <= ceiling ? table.factor : 0;
    }
    return sum;
  }

  // The leader of the unit in which the running cost passes `cost`, or else of the last.
  HalfSet LeaderAt(Level ceiling, const ByColor& row_factors, Weight cost) const {
    HalfSet leader = 0;
    for (auto table = tables_.begin(); table != tables_.end() && cost >= 0; ++table) {
      if (table->threshold > ceiling) continue;
      cost -= row_factors[static_cast<size_t>(table->color)] * table->factor;
      leader = table->leader;
    }
    return leader;
  }

 private:
  struct Table {
    HalfSet leader;
    Level threshold;
    Color color;
    double factor;
  };

  std::vector<Table> tables_;
};

class ClusterPlanner final : public Planner {
 public:
  explicit ClusterPlanner(const Problem& problem) : n_(problem.n), clustering_(problem) {
    for (int size = 0; size <= n_ / 2; ++size) factors_.emplace_back(clustering_, size);
    std::map<std::pair<int, Level>, ByColor> sums;
    Weight total = 0;
    for (Cluster cluster = FirstCluster(clustering_, {});;
         cluster = NextCluster(clustering_, cluster)) {
      clusters_.push_back({cluster, total});
      if (cluster.size > n_ / 2) break;
      const Level ceiling = clustering_.CeilingOf(cluster);
      const auto [sum, is_new] = sums.try_emplace({cluster.size, ceiling});
      if (is_new) sum->second = factors_[cluster.size].Sum(ceiling, kHalfSetEnd);
      total += CostOf(cluster, sum->second);
    }
  }

  Span Whole() const override { return {Place().ToKey(), Place{clusters_.back().cluster}.ToKey()}; }

  bool Accepts(const Key& key) const override {
    if (key.size() != Place::kKeySize || key > Whole().end) return false;
    const Place place = Place::FromKey(key);
    return (place.cluster.central & ~clustering_.central_rows()) == 0 && place.number <= Numbers();
  }

  Weight Weigh(const Span& span) const override {
    return std::max(
        0.0, WeightBefore(Place::FromKey(span.end)) - WeightBefore(Place::FromKey(span.begin)));
  }

  std::optional<Key> Cut(const Span& span, Weight front) const override {
    const Place begin = Place::FromKey(span.begin);
    const Place end = Place::FromKey(span.end);
    const std::optional<UnitPart> first = FirstPart(clustering_, begin, end);
    if (!first) return std::nullopt;
    if (const std::optional<Place> inside = CutInside(*first, front)) return inside->ToKey();
    const std::optional<UnitPart> second = FirstPart(clustering_, EndOf(*first), end);
    if (!second) return std::nullopt;
    const Place earliest = {second->unit.cluster, second->unit.leader};
    const Place wanted = UnitAt(WeightBefore(begin) + front);
    return (wanted < end ? std::max(earliest, wanted) : earliest).ToKey();
  }

  // Given its white rows and even columns, a solution has an order for each class of the even
  // columns, and one for the odd columns. A unit has two even halves, and no weight is above 8.
  double MostSolutions(const Span& span) const override {
    const Place begin = Place::FromKey(span.begin);
    const Place end = Place::FromKey(span.end);
    const auto clusters = static_cast<double>(Find(end.cluster) - Find(begin.cluster) + 1);
    const double units = begin.cluster == end.cluster ? end.leader - begin.leader + 1.0
                                                      : clusters * std::exp2(HalfWidth(n_, 0));
    return 16 * units * Numbers() * std::tgamma(HalfWidth(n_, 0) + 1) *
           std::tgamma(HalfWidth(n_, 1) + 1);
  }

  SlowKernel slow_kernel() const override {
    return {"tally",
            std::max(kLeastTallySlowdown,
                     kTallySlowdownThere * std::pow(kSlowdownGrowth, n_ - kSlowdownBoard))};
  }

  // Runs of a cluster's units. Neighbors cost about the same.
  void VisitPieces(int64_t shards, const PieceVisitor& visit) const override {
    constexpr size_t kPiecesPerShard = 512;
    std::map<std::pair<int, Level>, std::vector<uint16_t>> known;
    const auto leaders_of = [&](Cluster cluster) -> const std::vector<uint16_t>& {
      const auto [leaders, is_new] =
          known.try_emplace({cluster.size, clustering_.CeilingOf(cluster)});
      if (!is_new) return leaders->second;
      for (const uint16_t half :
           SubsetsOfSize(HalfWidth(n_, 0), clustering_.Queens(cluster.size, 0))) {
        if (!clustering_.UnitAt(cluster, half).empty()) leaders->second.push_back(half);
      }
      return leaders->second;
    };
    const auto counted = std::span(clusters_).first(clusters_.size() - 1);
    size_t units = 0;
    for (const Listed& listed : counted) units += leaders_of(listed.cluster).size();
    const size_t run = std::max<size_t>(1, units / kPiecesPerShard / shards);
    size_t place = 0;
    for (const Listed& listed : counted) {
      const std::vector<uint16_t>& leaders = leaders_of(listed.cluster);
      for (; place < leaders.size(); place += run)
        visit(Place{listed.cluster, leaders[place]}.ToKey(), 0);
      place -= leaders.size();
    }
  }

  Spans Narrow(const Spans& work, Section section) const override {
    Spans narrow;
    for (const Span& span : work) {
      const Place begin = Place::FromKey(span.begin);
      const Place end = Place::FromKey(span.end);
      for (auto at = Find(begin.cluster); Place{at->cluster} < end; ++at) {
        if (const std::optional<int> columns = clustering_.ColumnBinIn(section, at->cluster)) {
          AddUnitsThatReach(*columns, std::max(begin, Place{at->cluster}),
                            std::min(end, Place{std::next(at)->cluster}), narrow);
        }
      }
    }
    return Tidy(std::move(narrow));
  }

 private:
  struct Listed {
    Cluster cluster;
    Weight before;
  };

  void AddUnitsThatReach(int column_bin, Place begin, Place end, Spans& spans) const {
    for (auto part = FirstPart(clustering_, begin, end); part;
         part = FirstPart(clustering_, EndOf(*part), end)) {
      const Unit& unit = part->unit;
      if (std::ranges::any_of(unit.even_halves, [&](HalfSet even) {
            return clustering_.Reaches(unit.cluster, even, column_bin);
          })) {
        spans.push_back(
            {Place{unit.cluster, unit.leader, part->first}.ToKey(), EndOf(*part).ToKey()});
      }
    }
  }

  uint32_t Numbers() const { return uint32_t{1} << clustering_.outer_rows(); }

  std::vector<Listed>::const_iterator Find(Cluster cluster) const {
    return std::ranges::lower_bound(clusters_, cluster, {}, &Listed::cluster);
  }

  ByColor RowFactors(Cluster cluster) const {
    const Tile tile = clustering_.WholeTile(cluster);
    return {RowsFactor(n_, tile, Color::kWhite), RowsFactor(n_, tile, Color::kBlack)};
  }

  Weight CostOf(Cluster cluster, const ByColor& column_factors) const {
    const ByColor row_factors = RowFactors(cluster);
    return row_factors[0] * column_factors[0] + row_factors[1] * column_factors[1];
  }

  // Of a unit's cost, in the row sets before `number`. Halves of a tile share its cost in
  // proportion to what they would cost alone.
  Weight WeightInside(const Unit& unit, uint32_t number) const {
    const auto cost = [&](uint32_t first, int bits) {
      return ExpectedCost(n_, unit, clustering_.TileAt(unit.cluster, first, bits));
    };
    Weight tile = cost(0, clustering_.outer_rows());
    if (number == Numbers()) return tile;
    Weight before = 0;
    uint32_t first = 0;
    for (int bit = clustering_.outer_rows() - 1; first < number && tile > 0; --bit) {
      const uint32_t middle = first + (uint32_t{1} << bit);
      const Weight lower = tile * cost(first, bit) / (cost(first, bit) + cost(middle, bit));
      before += number < middle ? 0 : lower;
      tile = number < middle ? lower : std::max(0.0, tile - lower) * (cost(middle, bit) > 0);
      if (number >= middle) first = middle;
    }
    return before;
  }

  Weight WeightBefore(Place place) const {
    const Cluster cluster = place.cluster;
    const Listed& listed = *Find(cluster);
    if (listed.cluster != cluster || cluster.size > n_ / 2) return listed.before;
    const Unit unit = {cluster, place.leader, clustering_.UnitAt(cluster, place.leader)};
    return listed.before +
           CostOf(cluster,
                  factors_[cluster.size].Sum(clustering_.CeilingOf(cluster), place.leader)) +
           (unit.even_halves.empty() ? 0 : WeightInside(unit, place.number));
  }

  // The start of the unit in which the running cost passes `weight`.
  Place UnitAt(Weight weight) const {
    const auto& [cluster, before] = *std::prev(std::ranges::upper_bound(
        clusters_.begin(), clusters_.end() - 1, weight, {}, &Listed::before));
    return {cluster, factors_[cluster.size].LeaderAt(clustering_.CeilingOf(cluster),
                                                     RowFactors(cluster), weight - before)};
  }

  // After the largest tile that is light enough, if that leaves much of a heavy unit.
  std::optional<Place> CutInside(const UnitPart& part, Weight front) const {
    const Weight before = WeightInside(part.unit, part.first);
    const Weight all = WeightInside(part.unit, part.end) - before;
    const Weight most = std::max(front, 2 * kLightestPart);
    if (all <= most) return std::nullopt;
    for (uint32_t cut = part.first;;) {
      int bits = TileBits(cut, part.end);
      const auto up_to_tile_end = [&] {
        return WeightInside(part.unit, cut + (uint32_t{1} << bits)) - before;
      };
      while (bits > 0 && up_to_tile_end() > most) --bits;
      const bool is_enough = up_to_tile_end() >= most / 2;
      cut += uint32_t{1} << bits;
      if (cut == part.end) return std::nullopt;
      if (is_enough) return Place{part.unit.cluster, part.unit.leader, cut};
    }
  }

  int n_;
  Clustering clustering_;
  std::vector<UnitFactors> factors_;  // By size.
  std::vector<Listed> clusters_;      // Ends with the end of the line.
};

}  // namespace

std::unique_ptr<Planner> MakeClusterPlanner(const Problem& problem) {
  return std::make_unique<ClusterPlanner>(problem);
}

}  // namespace nqueens::color
