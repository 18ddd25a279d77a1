#include "kernels/color/stems/tile_sum.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/base/checked.h"
#include "kernels/base/status_macros.h"
#include "kernels/color/stems/findings.h"
#include "kernels/color/stems/line_sums.h"

namespace nqueens::color::stems {
namespace {

size_t HalvesIn(const Cover& cover) {
  size_t halves = 0;
  for (const Stem& stem : cover) halves += stem.halves.size();
  return halves;
}

Weight CostOf(const Side& side) {
  Weight cost = 0;
  for (const Side::Table& table : side.tables) cost += table.cost.weight;
  return cost;
}

}  // namespace

TileSum::TileSum(const Tile& tile, Tools tools)
    : tile_(tile),
      tools_(std::move(tools)),
      kept_(tools_.pass == Pass::kFirst ? 0 : 1),
      views_{SideView(tile, 0, tools_.pass), SideView(tile, 1, tools_.pass)} {
  const int lanes = tools_.counter.lanes();
  std::array<Cover, 2> covers;
  for (const size_t i : {0, 1}) {
    const Side& side = tile.sides[i];
    covers[i] = views_[i].CoverOf(side, side.is_crowded ? 0 : lanes);
    for (const Side::Table& table : side.tables) wanted_[i].emplace_back(tile.n / 2, table.columns);
  }
  const std::array sizes = PatchSizes(covers);
  for (const size_t i : {0, 1}) {
    for (const Cover& patch : CutIntoPatches(std::move(covers[i]), sizes[i]))
      patches_[i].emplace_back(tile.sides[i], views_[i], patch, lanes);
  }
}

// Each patch of a side repeats that side's roots and trunk. So the sizes are as the sides' costs.
std::array<size_t, 2> TileSum::PatchSizes(const std::array<Cover, 2>& covers) const {
  const std::array halves = {HalvesIn(covers[0]), HalvesIn(covers[1])};
  const size_t lines_of_pair = tile_.sides[kept_].tables.size() *
                               (tile_.sides[streamed()].links.size() > halves[streamed()] ? 2 : 1);
  const size_t pairs = std::max<size_t>(
      1, tools_.table.size() / std::max<size_t>(1, tile_.columns()) / lines_of_pair);
  const double ratio = CostOf(tile_.sides[0]) / CostOf(tile_.sides[1]);
  const auto fair = static_cast<size_t>(std::sqrt(
      static_cast<double>(pairs) * std::clamp(ratio, 1 / kMostPatchRatio, kMostPatchRatio)));
  const size_t first =
      std::clamp<size_t>(std::max(fair, pairs / halves[1]), 1, std::min(pairs, halves[0]));
  std::array sizes = {first, pairs / first};
  for (const size_t i : {0, 1}) {
    // A task that lists its leaves has a table of its own.
    const size_t sets = SubsetsOfSize(tile_.n / 2, SizeOf(covers[i][0].halves[0])).size();
    if (covers[i][0].is_listed())
      sizes[i] = std::clamp<size_t>(ListedEntries(tools_.table.size()) / sets, 1, sizes[i]);
  }
  return sizes;
}

absl::StatusOr<BinSums> TileSum::Sum(const StopSignal& stop) {
  sums_ = {};
  if (tile_.columns() == 0) return sums_;
  for (const Patch& first : patches_[0]) {
    for (const Patch& second : patches_[1]) RETURN_IF_ERROR(SumPatches({&first, &second}, stop));
  }
  return sums_;
}

absl::Status TileSum::SumPatches(std::array<const Patch*, 2> patches, const StopSignal& stop) {
  const auto run_all = [&](size_t side) {
    for (size_t table = 0; table < tile_.sides[side].tables.size(); ++table) {
      for (size_t closed = 0; closed < patches[1 - side]->closed.size(); ++closed)
        RETURN_IF_ERROR(Run({side, table, patches, closed}, stop));
    }
    return absl::OkStatus();
  };
  const std::span<Entry> kept(tools_.table.data(),
                              Line({.patches = patches}, tile_.sides[kept_].tables.size(), 0, 0));
  NQUEENS_ASSERT(kept.size() <= std::max(tools_.table.size(), kLeastLines * tile_.columns()));
  kept_sum_ = 0;
  RETURN_IF_ERROR(run_all(kept_));
  if (tools_.fault_hook) tools_.fault_hook(FaultSite::kTable, kept);
  RETURN_IF_ERROR(run_all(streamed()));
  if (patches[0] == &patches_[0].back() && patches[1] == &patches_[1].back())
    ShowSums(tools_.fault_hook, sums_);
  RETURN_IF_ERROR(tools_.counter.TakeFinding());
  return SumOfLine(kept) == kept_sum_ ? absl::OkStatus() : DeviceFault("a table changed in memory");
}

size_t TileSum::TasksOfTable(size_t side) const {
  size_t closed = 0;
  for (const Patch& patch : patches_[1 - side]) closed += patch.closed.size();
  return patches_[side].size() * closed;
}

TileSum::Task TileSum::RandomTask(size_t side, size_t table, std::mt19937_64& random) const {
  const size_t index = random() % TasksOfTable(side);
  Task task = {side, table, {}, index / patches_[side].size()};
  task.patches[side] = &patches_[side][index % patches_[side].size()];
  const Patch*& other = task.patches[1 - side] = patches_[1 - side].data();
  while (task.closed >= other->closed.size()) task.closed -= other++->closed.size();
  return task;
}

absl::Status TileSum::Run(const Task& task, const StopSignal& stop) {
  return task.side == kept_ ? Keep(task, stop) : MultiplyIn(task, stop);
}

absl::Status TileSum::Keep(const Task& task, const StopSignal& stop) {
  std::fill(Line(task, task.table, task.closed, 0), Line(task, task.table, task.closed + 1, 0), 0);
  bool fits = true;
  RETURN_IF_ERROR(Count(task, stop, [&](int member, const Entry* entries) {
    const std::optional<uint64_t> added =
        AddToLine({Line(task, task.table, task.closed, member), tile_.columns()}, entries);
    fits = fits && added.has_value();
    kept_sum_ += added.value_or(0);
  }));
  return fits ? absl::OkStatus() : absl::OutOfRangeError("an entry of a table passes 32 bits");
}

absl::Status TileSum::MultiplyIn(const Task& task, const StopSignal& stop) {
  const auto multiply = [&](const Patch::Tie& kept, const Patch::Tie& own, const Entry* entries) {
    const RowsWeight rows =
        kept_ == 0 ? tile_.weigh(kept.link, own.link) : tile_.weigh(own.link, kept.link);
    for (size_t table = 0; table < tile_.sides[kept_].tables.size(); ++table) {
      AddProducts({Line(task, table, own.closed, kept.member), tile_.columns()}, entries, rows,
                  tile_.sides[1].tables[kept_ == 1 ? table : task.table].stretches, sums_);
    }
  };
  return Count(task, stop, [&](int member, const Entry* entries) {
    for (const Patch::Tie& own : task.patches[streamed()]->TiesOfMember(member)) {
      for (const Patch::Tie& kept : task.patches[kept_]->TiesOfClosed(task.closed))
        multiply(kept, own, entries);
    }
  });
}

absl::Status TileSum::Count(const Task& task, const StopSignal& stop,
                            ColorCounter::Deliver deliver) {
  const Side& side = tile_.sides[task.side];
  const Side::Table& table = side.tables[task.table];
  const SideView& view = views_[task.side];
  const Plan& plan = task.patches[task.side]->plan;
  const HalfSet closed_rows = task.patches[1 - task.side]->closed[task.closed];
  const ColorTask seen = {tile_.n,
                          view.closed.lines().parity,
                          view.closed.Of(closed_rows),
                          table.closed_columns,
                          &plan,
                          &wanted_[task.side][task.table],
                          tools_.pass};

  SpotChecker* const checker = tools_.checker;
  const bool is_checked = checker != nullptr && checker->IsDue(side.color());
  const size_t spot_member = is_checked ? checker->Pick(plan.members.size()) : SIZE_MAX;
  const size_t spot_place = is_checked ? checker->Pick(table.columns.size()) : 0;
  uint64_t spot_entry = 0;
  RETURN_IF_ERROR(tools_.counter.Count(seen, stop, [&](int member, const Entry* entries) {
    if (std::cmp_equal(member, spot_member)) spot_entry += entries[spot_place];
    deliver(member, entries);
  }));
  if (stop.MustStop()) return absl::CancelledError();
  if (!is_checked) return absl::OkStatus();
  return checker->Check(
      SpotOf(tile_.n, side.closed_parity, closed_rows, view.open.Of(plan.members[spot_member]),
             {table.closed_columns, table.columns[spot_place]}),
      spot_entry, stop);
}

Entry* TileSum::Line(const Task& task, size_t kept_table, size_t closed, size_t member) const {
  const size_t tasks = kept_table * task.patches[streamed()]->closed.size() + closed;
  return tools_.table.data() +
         (tasks * task.patches[kept_]->plan.members.size() + member) * tile_.columns();
}

}  // namespace nqueens::color::stems
