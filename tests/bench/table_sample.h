#pragma once

#include <random>

#include "kernels/base/clock.h"
#include "kernels/base/pages.h"
#include "kernels/color/stems/tile_kernel.h"
#include "kernels/color/stems/tile_sum.h"
#include "kernels/methods.h"

namespace nqueens::color {

// One table of a step, and how many such tables it stands for.
struct SampledTable {
  std::shared_ptr<const Tiling> tiling;
  std::shared_ptr<const Unit> unit;
  Tile tile;
  size_t side = 0;
  size_t index = 0;
  double copies = 0;

  const TableCost& cost() const { return tile.sides[side].tables[index].cost; }
};

// Tables that are spread evenly through a campaign's expected cost, in steps of up to this weight.
inline std::vector<SampledTable> SampleTables(const Problem& problem, int count,
                                              Weight longest = stems::kLongestStepSeconds) {
  const auto planner = MakePlanner(problem).value();
  const std::shared_ptr<const Tiling> tiling = TilingOf(problem);
  const Weight share = planner->Weigh(planner->Whole()) / count;
  std::mt19937 random;
  const auto draw = [&](const std::vector<Weight>& weights) {
    return std::discrete_distribution<size_t>(weights.begin(), weights.end())(random);
  };
  std::vector<SampledTable> tables;
  for (int i = 0; i < count; ++i) {
    Spans rest = {planner->Whole()};
    TakeFront(*planner, share * (i + 0.5), rest);
    const std::optional<UnitPart> part = rest.empty() ? std::nullopt : tiling->FirstPart(rest[0]);
    if (!part) continue;
    const Unit& unit = *part->unit;
    // The planner takes all parts of a unit to be as cheap as in one tile.
    double dearness = 1;
    Numbers numbers = unit.numbers();
    while (unit.Measure(numbers).cost > longest) {
      const std::vector halves = {unit.Measure(numbers.lower()).cost,
                                  unit.Measure(numbers.upper()).cost};
      dearness *= (halves[0] + halves[1]) / unit.Measure(numbers).cost;
      numbers = draw(halves) == 0 ? numbers.lower() : numbers.upper();
    }
    SampledTable& table =
        tables.emplace_back(SampledTable{tiling, part->unit, unit.TileAt(numbers)});
    std::vector<Weight> costs;
    for (const Side& side : table.tile.sides) {
      for (const Side::Table& each : side.tables) costs.push_back(each.cost.weight);
    }
    const size_t drawn = draw(costs);
    table.side = std::min<size_t>(1, drawn);
    table.index = drawn - table.side;
    table.copies = dearness * share / costs[drawn];
  }
  return tables;
}

// Times random tasks of sampled tables, as a kernel with the default memory runs them.
class TableTimer {
 public:
  explicit TableTimer(stems::ColorCounter& counter) : counter_(counter) {
    std::fill_n(entries_.data(), kEntries, 0);
  }

  struct Timing {
    double seconds = 0;
    double scale = 0;  // From the tasks that were run to all of the table's.
  };

  // It runs about `weight` of the table's tasks, but at least one.
  Timing Time(const SampledTable& table, Weight weight) {
    stems::TileSum sum(table.tile, {counter_, {entries_.data(), kEntries}});
    const auto tasks = static_cast<double>(sum.TasksOfTable(table.side));
    const int runs = 1 + static_cast<int>(weight * tasks / table.cost().weight);
    const double start = ThreadSeconds();
    for (int i = 0; i < runs; ++i)
      sum.Run(sum.RandomTask(table.side, table.index, random_), {}).IgnoreError();
    return {ThreadSeconds() - start, tasks / runs};
  }

 private:
  static constexpr size_t kEntries = stems::TableBytes(kDefaultKernelMemory) / sizeof(stems::Entry);

  stems::ColorCounter& counter_;
  Pages<stems::Entry> entries_{kEntries};
  std::mt19937_64 random_;
};

// The cut that a benchmark's argument names.
inline std::optional<Cut> CutNamed(std::string_view name) {
  for (const Cut cut :
       {Cut::kFamilies, Cut::kClusters, Cut::kTransposed, Cut::kFrames, Cut::kFramesSecond}) {
    if (name == NameOf(cut)) return cut;
  }
  return std::nullopt;
}

}  // namespace nqueens::color
