#include "kernels/color/stems/gpu/layout.h"

#include <algorithm>
#include <numeric>

#include "kernels/base/checked.h"
#include "kernels/color/stems/tuning.h"
#include "kernels/color/stems/wanted_columns.h"

namespace nqueens::color::stems::gpu {
namespace {

struct PlacedLink {
  Link link;
  uint32_t position;    // Of its open rows, in its own color's table.
  uint32_t task_entry;  // The first of its closed rows' task, in the other's.
};

// By position.
std::vector<PlacedLink> PlacedLinks(const ColorLayout& own, const ColorLayout& other) {
  std::vector<PlacedLink> placed;
  placed.reserve(own.links.size());
  for (size_t i = 0; i < own.links.size(); ++i) {
    placed.push_back(
        {own.links[i], own.positions[i], other.TaskOf(own.links[i].closed) * other.halves()});
  }
  std::ranges::stable_sort(placed, {}, &PlacedLink::position);
  return placed;
}

}  // namespace

std::optional<Job> Job::Split() {
  Job other = *this;
  if (tasks > 1) {
    other.tasks = tasks / 2;
    other.weight = weight * other.tasks / tasks;
    tasks -= other.tasks;
    other.first_task += tasks;
  } else {
    while (allowed.empty() || SizeOf(allowed.back()) == 1) {
      if (allowed.size() == layout->closed.size()) return std::nullopt;
      const HalfSet taken = std::reduce(allowed.begin(), allowed.end(), HalfSet{0});
      allowed.push_back(closed_columns ^ taken);
    }
    other.allowed = allowed;
    other.allowed.back() = Deposited(0xAAAA, allowed.back());
    other.weight = weight * SizeOf(other.allowed.back()) / SizeOf(allowed.back());
    allowed.back() ^= other.allowed.back();
  }
  weight -= other.weight;
  return other;
}

void StepLayout::Add(Tile added) {
  const Tile& tile = tiles_.emplace_back(std::move(added));
  if (tile.columns() == 0) return;
  const ColorLayout& shared = LayoutOf(tile, 0);
  const ColorLayout& other = LayoutOf(tile, 1);
  const auto first_term = static_cast<uint32_t>(terms.size());
  AddTerms(tile, shared, other);
  const Side::Table& shared_table = tile.sides[0].tables[0];
  const uint32_t first_shared = AddTable(shared_table, shared);
  std::array<std::vector<DotLine>, kBins> by_bin;
  for (const Side::Table& table : tile.sides[1].tables) {
    const uint32_t first_other = AddTable(table, other);
    for (const auto& [begin, end, weight] : table.stretches) {
      for (size_t i = begin; i < end; ++i) {
        by_bin[weight.bin].push_back({first_shared + shared.FirstEntryOf(shared_table.columns[i]),
                                      first_other + other.FirstEntryOf(table.columns[i]),
                                      weight.key, weight.factor});
      }
    }
  }
  for (uint32_t bin = 0; bin < kBins; ++bin) AddRuns(by_bin[bin], bin, first_term);
}

// One table has a tile's row sets as the transpose of the other. So terms go by strips of a few
// links, and a warp's 32 are a small rectangle in both.
void StepLayout::AddTerms(const Tile& tile, const ColorLayout& shared, const ColorLayout& other) {
  constexpr size_t kLinksOfStrip = 8;
  const std::vector<PlacedLink> of_shared = PlacedLinks(shared, other);
  const std::vector<PlacedLink> of_other = PlacedLinks(other, shared);
  for (std::span<const PlacedLink> rest = of_shared; !rest.empty();) {
    const std::span<const PlacedLink> strip = rest.first(std::min(kLinksOfStrip, rest.size()));
    rest = rest.subspan(strip.size());
    for (const PlacedLink& second : of_other) {
      for (const PlacedLink& first : strip) {
        terms.push_back({second.task_entry + first.position, first.task_entry + second.position,
                         tile.weigh(first.link, second.link)});
      }
    }
  }
}

void StepLayout::AddRuns(std::span<const DotLine> added, uint32_t bin, uint32_t first_term) {
  const auto end_term = static_cast<uint32_t>(terms.size());
  const uint32_t warps = (end_term - first_term + simt::kWarpSize - 1) / simt::kWarpSize;
  auto line = static_cast<uint32_t>(lines.size());
  lines.insert(lines.end(), added.begin(), added.end());
  for (const auto end = static_cast<uint32_t>(lines.size()); line < end; line += kMostLinesOfRun) {
    runs.push_back({dot_warps(), dot_warps() + warps, line, std::min(end, line + kMostLinesOfRun),
                    first_term, end_term, bin});
  }
}

std::pair<Spot, size_t> StepLayout::PickSpot(Color color, SpotChecker& checker) const {
  size_t job = checker.Pick(jobs.size());
  while (kColors[jobs[job].layout->closed_parity] != color) job = checker.Pick(jobs.size());
  const ColorLayout& layout = *jobs[job].layout;
  return SpotAt(job, checker.Pick(layout.tasks()), checker.Pick(layout.halves()),
                WantedBy(job)[checker.Pick(WantedBy(job).size())]);
}

std::pair<Spot, size_t> StepLayout::SpotAt(size_t job, size_t task, size_t position,
                                           HalfSet columns) const {
  const ColorLayout& layout = *jobs[job].layout;
  NQUEENS_ASSERT(task < layout.tasks() && position < layout.halves());
  return {SpotOf(n(), layout.closed_parity, layout.closed_halves[task],
                 layout.open_halves[position], {jobs[job].closed_columns, columns}),
          jobs[job].first_entry + layout.FirstEntryOf(columns) + task * layout.halves() + position};
}

uint32_t StepLayout::AddTable(const Side::Table& table, const ColorLayout& layout) {
  const auto first = static_cast<uint32_t>(entries);
  entries += size_t{layout.tasks()} * layout.halves() * layout.sets;
  jobs.push_back({&layout, first, static_cast<uint32_t>(reach.size()), table.closed_columns,
                  table.cost.weight, 0, layout.tasks()});
  tables_.push_back(&table);
  const WantedColumns wanted(n() / 2, table.columns);
  reach.insert(reach.end(), wanted.reaching().begin(), wanted.reaching().end());
  return first;
}

const ColorLayout& StepLayout::LayoutOf(const Tile& tile, size_t side) {
  const Side& own = tile.sides[side];
  std::vector<HalfSet> closed = ClosedHalvesOf(tile.sides[1 - side].links);
  for (const ColorLayout& layout : layouts_) {
    if (layout.closed_parity == own.closed_parity && layout.closed_halves == closed &&
        layout.links == own.links)
      return layout;
  }
  ColorLayout& layout =
      layouts_.emplace_back(ColorLayout{own.closed_parity, std::move(closed), own.links});
  const SideView view(tile, side, pass_);
  AddClosedRows(view.closed, layout);
  AddOpenRows(own, view, layout);
  return layout;
}

void StepLayout::AddClosedRows(RowView view, ColorLayout& layout) {
  const RowLines rows = view.lines();
  const Squares squares(rows.n, rows.parity, 0);
  for (int depth = 0; depth < SizeOf(layout.closed_halves.front()); ++depth) {
    layout.closed.push_back({static_cast<uint32_t>(nodes.size()), layout.tasks()});
    nodes.resize(nodes.size() + layout.tasks());
  }
  for (uint32_t task = 0; task < layout.tasks(); ++task) {
    auto level = layout.closed.begin();
    for (const int row : OrderOfClosedRows(rows, view.Of(layout.closed_halves[task]), pass_)) {
      nodes[level++->first + task] = {squares.Through(row, 0), task};
    }
  }
}

void StepLayout::AddOpenRows(const Side& side, const SideView& view, ColorLayout& layout) {
  const Cover cover = view.CoverOf(side, kGpuBundleLanes);
  layout.open_parity = view.open.lines().parity;
  layout.sets = SubsetsOfSize(n() / 2, SizeOf(side.pool.front())).size();
  layout.has_stems = !cover.front().is_listed();
  layout.positions.resize(side.links.size());
  for (const Stem& stem : cover) {
    AddEnding(stem, layout.halves());
    for (const HalfSet half : stem.halves) {
      for (const Link& link : view.LinksOf(side, half))
        layout.positions[&link - side.links.data()] = layout.halves();
      layout.open_halves.push_back(view.open.Of(half));
    }
  }
  AddTrie(cover, layout);
}

void StepLayout::AddEnding(const Stem& stem, uint32_t first_position) {
  const HalfSet rows =
      std::reduce(stem.halves.begin(), stem.halves.end(), HalfSet{0}, std::bit_or()) ^
      stem.row_set();
  Ending ending = {0, 0, static_cast<uint32_t>(ends.size()),
                   static_cast<uint32_t>(stem.halves.size()), first_position};
  for (HalfSet rest = rows; rest != 0; rest &= rest - 1) {
    ending.rows |= static_cast<uint64_t>(std::countr_zero(rest)) << 4 * ending.row_count++;
  }
  endings.push_back(ending);
  if (stem.is_listed()) return;
  for (const HalfSet half : stem.halves) {
    const HalfSet two = half & rows;
    const int low = std::countr_zero(two);
    const int high = std::countr_zero(two & (two - 1));
    ends.push_back({static_cast<uint8_t>(SizeOf(rows & LowBits(low))),
                    static_cast<uint8_t>(SizeOf(rows & LowBits(high))),
                    static_cast<uint16_t>(high - low)});
  }
}

// The stems have the latest endings. An open class without a queen gets one node without a row.
void StepLayout::AddTrie(const Cover& cover, ColorLayout& layout) {
  const Squares squares(n(), layout.open_parity, 1);
  const auto first_ending = static_cast<uint32_t>(endings.size() - cover.size());
  if (cover.front().rows.empty()) {
    layout.open.push_back({static_cast<uint32_t>(nodes.size()), 1});
    nodes.push_back({{0, 0}, 0, first_ending});
  }
  std::vector<uint32_t> parents(cover.size());
  for (size_t depth = 0; depth < cover.front().rows.size(); ++depth) {
    NodeRange& level = layout.open.emplace_back(NodeRange{static_cast<uint32_t>(nodes.size())});
    for (uint32_t i = 0; i < cover.size(); ++i) {
      const int row = cover[i].rows[depth];
      if (i == 0 || parents[i] != nodes.back().parent || row != cover[i - 1].rows[depth]) {
        nodes.push_back({squares.Through(row, 0), parents[i], first_ending + i});
        ++level.size;
      }
      parents[i] = level.size - 1;
    }
  }
}

}  // namespace nqueens::color::stems::gpu
