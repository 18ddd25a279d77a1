// A board has up to 10^5 clusters, which are listed, and 10^9 units, which are not. A unit's cost
// is a factor of its cluster times one of its columns, so clusters of one size and level share
// the running sums over their units.
#include "kernels/color/clusters/cluster_planner.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <span>
#include <vector>

#include "kernels/color/clusters/cluster_unit.h"

namespace nqueens::color {
namespace {

// A unit is cut only into parts that take this long: smaller tiles share fewer stems.
constexpr Weight kLightestUnitPart = 10;

using ByColor = std::array<double, 2>;

// The column factors of the units of one size.
class UnitFactors {
 public:
  UnitFactors(const Clustering& clustering, int size) : clustering_(&clustering) {
    const int n = clustering.n();
    const std::span halves = SubsetsOfSize(HalfWidth(n, 0), clustering.Queens(size, 0));
    tables_.reserve(2 * halves.size());
    for (const HalfSet even : halves) {
      const HalfSet twin = TwinOf(n, {even, 0}).even;
      const std::optional<Level> own = clustering.LevelOf(even);
      const std::optional<Level> twins = clustering.LevelOf(twin);
      if (twin < even || !own || !twins) continue;
      const auto add = [&](HalfSet half, Color color, std::array<Level, 2> levels) {
        tables_.push_back({even, levels, color, ColumnsFactor(n, half, color)});
      };
      const Color shared = Clustering::SharedColor(even);
      add(even, shared, {*own, *twins});
      add(even, Other(shared), {*own, *own});
      if (twin != even) add(twin, Other(shared), {*twins, *twins});
    }
  }

  // Over the units with a leader below `end`.
  ByColor Sum(Level of_cluster, HalfSet end) const {
    ByColor sum = {};
    for (const Table& table : tables_) {
      if (table.leader >= end) break;
      sum[static_cast<size_t>(table.color)] += IsNeeded(table, of_cluster) ? table.factor : 0;
    }
    return sum;
  }

  // The leader of the unit in which the running cost passes `cost`, or else of the last.
  HalfSet LeaderAt(Level of_cluster, const ByColor& row_factors, Weight cost) const {
    HalfSet leader = 0;
    for (auto table = tables_.begin(); table != tables_.end() && cost >= 0; ++table) {
      if (!IsNeeded(*table, of_cluster)) continue;
      cost -= row_factors[static_cast<size_t>(table->color)] * table->factor;
      leader = table->leader;
    }
    return leader;
  }

 private:
  struct Table {
    HalfSet leader;
    std::array<Level, 2> levels;  // Of the even halves that use it.
    Color color;
    double factor;
  };

  bool IsNeeded(const Table& table, Level of_cluster) const {
    return clustering_->MayCount(table.levels[0], of_cluster) ||
           clustering_->MayCount(table.levels[1], of_cluster);
  }

  const Clustering* clustering_;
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
      const Level level = clustering_.LevelOf(cluster);
      const auto [sum, is_new] = sums.try_emplace({cluster.size, level});
      if (is_new) sum->second = factors_[cluster.size].Sum(level, kHalfSetEnd);
      total += CostOf(cluster, sum->second);
    }
  }

  Span Whole() const override { return {Place().ToKey(), Place{clusters_.back().cluster}.ToKey()}; }

  bool Accepts(const Key& key) const override {
    if (key.size() != Place::kKeySize || key > Whole().end) return false;
    const Place place = Place::FromKey(key);
    return (place.cluster.central & ~clustering_.central_rows()) == 0 &&
           place.number <= NumbersOfUnit();
  }

  Weight Weigh(const Span& span) const override {
    return std::max(
        0.0, WeightBefore(Place::FromKey(span.end)) - WeightBefore(Place::FromKey(span.begin)));
  }

  std::optional<Key> Cut(const Span& span, Weight front) const override {
    const Place begin = Place::FromKey(span.begin);
    const Place end = Place::FromKey(span.end);
    const std::optional<ClusterPart> first = FirstPart(clustering_, begin, end);
    if (!first) return std::nullopt;
    if (const auto inside = CutInside(first->Shared(), std::max(front, 2 * kLightestUnitPart)))
      return first->unit.KeyAt(*inside);
    const std::optional<ClusterPart> second = FirstPart(clustering_, first->after(), end);
    if (!second) return std::nullopt;
    const Place earliest = second->unit.PlaceAt(0);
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
    return 16 * units * NumbersOfUnit() * std::tgamma(HalfWidth(n_, 0) + 1) *
           std::tgamma(HalfWidth(n_, 1) + 1);
  }

  SlowKernel slow_kernel() const override { return SlowKernelOfTiles(n_); }

  // Runs of a cluster's units. Neighbors cost about the same.
  void VisitPieces(int64_t shards, const PieceVisitor& visit) const override {
    constexpr size_t kPiecesPerShard = 512;
    std::map<std::pair<int, Level>, std::vector<uint16_t>> known;
    const auto leaders_of = [&](Cluster cluster) -> const std::vector<uint16_t>& {
      const auto [leaders, is_new] =
          known.try_emplace({cluster.size, clustering_.LevelOf(cluster)});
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
    size_t next = 0;
    for (const Listed& listed : counted) {
      const std::vector<uint16_t>& leaders = leaders_of(listed.cluster);
      for (; next < leaders.size(); next += run)
        visit(Place{listed.cluster, leaders[next]}.ToKey(), 0);
      next -= leaders.size();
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
         part = FirstPart(clustering_, part->after(), end)) {
      if (std::ranges::any_of(part->unit.even_halves(), [&](HalfSet even) {
            return clustering_.Reaches(begin.cluster, even, column_bin);
          })) {
        spans.push_back({part->unit.KeyAt(part->first), part->after().ToKey()});
      }
    }
  }

  uint32_t NumbersOfUnit() const { return uint32_t{1} << clustering_.outer_rows(); }

  std::vector<Listed>::const_iterator Find(Cluster cluster) const {
    return std::ranges::lower_bound(clusters_, cluster, {}, &Listed::cluster);
  }

  ByColor RowFactors(Cluster cluster) const {
    const Box box = clustering_.WholeBox(cluster);
    return {RowsFactor(n_, box, Color::kWhite), RowsFactor(n_, box, Color::kBlack)};
  }

  Weight CostOf(Cluster cluster, const ByColor& column_factors) const {
    const ByColor row_factors = RowFactors(cluster);
    return row_factors[0] * column_factors[0] + row_factors[1] * column_factors[1];
  }

  Weight WeightBefore(Place place) const {
    const Cluster cluster = place.cluster;
    const Listed& listed = *Find(cluster);
    if (listed.cluster != cluster || cluster.size > n_ / 2) return listed.before;
    const ClusterUnit unit(clustering_, cluster, place.leader);
    return listed.before +
           CostOf(cluster, factors_[cluster.size].Sum(clustering_.LevelOf(cluster), place.leader)) +
           (unit.even_halves().empty() ? 0 : WeightInside(unit, place.number));
  }

  // The start of the unit in which the running cost passes `weight`.
  Place UnitAt(Weight weight) const {
    const auto& [cluster, before] = *std::prev(std::ranges::upper_bound(
        clusters_.begin(), clusters_.end() - 1, weight, {}, &Listed::before));
    return {cluster, factors_[cluster.size].LeaderAt(clustering_.LevelOf(cluster),
                                                     RowFactors(cluster), weight - before)};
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
