#pragma once

#include <random>

#include "kernels/color/clusters/unit_cost.h"
#include "kernels/methods.h"

namespace nqueens::color {

// One table of a whole unit, and how many such tables it stands for.
struct SampledTable {
  Unit unit;
  // Of the unit's tables: 0 is the shared one, and the others go by its even halves.
  size_t index;
  Weight weight;
  double copies;
};

// Tables that are spread evenly through a campaign's expected cost.
inline std::vector<SampledTable> SampleTables(const Problem& problem, int count) {
  const auto planner = MakePlanner(problem).value();
  const Clustering clustering(problem);
  const Weight share = planner->Weigh(planner->Whole()) / count;
  std::mt19937 random;
  std::vector<SampledTable> tables;
  for (int i = 0; i < count; ++i) {
    Spans rest = {planner->Whole()};
    TakeFront(*planner, share * (i + 0.5), rest);
    const std::optional<UnitPart> part =
        FirstPart(clustering, Place::FromKey(rest[0].begin), Place::FromKey(rest[0].end));
    if (!part) continue;
    const Unit& unit = part->unit;
    const auto cost = [&](Color color, HalfSet even) {
      return RowsFactor(problem.n, clustering.WholeTile(unit.cluster), color) *
             ColumnsFactor(problem.n, even, color);
    };
    const Color shared = Clustering::SharedColor(unit.leader);
    std::vector<Weight> costs = {cost(shared, unit.leader)};
    for (const HalfSet even : unit.even_halves) costs.push_back(cost(Other(shared), even));
    const size_t index = std::discrete_distribution<size_t>(costs.begin(), costs.end())(random);
    tables.push_back({unit, index, costs[index], share / costs[index]});
  }
  return tables;
}

}  // namespace nqueens::color
