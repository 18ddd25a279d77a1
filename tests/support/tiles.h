#pragma once

#include "kernels/color/clusters/box.h"
#include "kernels/color/stems/color_counter.h"
#include "kernels/color/stems/tile_kernel.h"
#include "tests/support/counting.h"

namespace nqueens::color {

// The largest tile with which some work begins.
struct FirstTile {
  FirstTile(const Problem& problem, const Spans& work)
      : tiling(TilingOf(problem)),
        part(tiling->FirstPart(work.front()).value_or(UnitPart())),
        numbers(Numbers::Within(part.first, part.end)) {}

  Tile Make() const { return part.unit->TileAt(numbers); }

  std::shared_ptr<const Tiling> tiling;
  UnitPart part;
  Numbers numbers;
};

struct TaskOfFamily {
  int n;
  int closed_parity;
  HalfSet closed_rows;
  HalfSet closed_columns;
  HalfFamily open_rows;
  std::vector<uint16_t> sets;
  bool is_listed = false;

  // By the family's members, and then by the sets.
  std::vector<uint64_t> EntriesBy(stems::ColorCounter& counter) const {
    const std::vector<HalfSet> halves = open_rows.Members();
    const int lanes = is_listed ? 0 : counter.lanes();
    const stems::Plan plan(
        stems::FindCover({{n, 1 - closed_parity}, SizeOf(closed_rows), lanes}, halves), lanes);
    const stems::WantedColumns wanted(n / 2, sets);
    std::vector<uint64_t> entries(halves.size() * sets.size());
    const auto add = [&](int member, const stems::Entry* line) {
      const size_t index = std::ranges::lower_bound(halves, plan.members[member]) - halves.begin();
      for (size_t set = 0; set < sets.size(); ++set)
        entries[index * sets.size() + set] += line[set];
    };
    EXPECT_EQ(
        counter.Count({n, closed_parity, closed_rows, closed_columns, &plan, &wanted}, {}, add),
        absl::OkStatus());
    EXPECT_EQ(counter.TakeFinding(), absl::OkStatus());
    return entries;
  }

  Spot SpotAt(size_t entry) const {
    return SpotOf(n, closed_parity, closed_rows, open_rows.Members()[entry / sets.size()],
                  {closed_columns, sets[entry % sets.size()]});
  }
};

}  // namespace nqueens::color
