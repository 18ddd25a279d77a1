#include "kernels/color/clusters/stems/gpu/layout.h"

#include <algorithm>
#include <numeric>

#include "kernels/base/checked.h"
#include "kernels/color/clusters/pairing.h"
#include "kernels/color/clusters/stems/plan.h"
#include "kernels/color/clusters/unit_cost.h"

namespace nqueens::color::stems::gpu {
namespace {

// Stands for the one row of an open class that has none.
constexpr int kNoRow = -1;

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

size_t StepLayout::EntriesOf(int n, const Unit& unit, const Tile& tile) {
  return (1 + unit.even_halves.size()) * tile.size() *
         SubsetsOfSize(n / 2, unit.cluster.size).size();
}

void StepLayout::Add(const Weights& weights, const Unit& unit, const Tile& tile) {
  const Pairing pairing(weights, unit, tile);
  const Product::Factor kept = AddTable(tile, pairing.shared.color, unit.leader);
  const auto first_rows = static_cast<uint32_t>(rows.size());
  for (size_t at = 0; at < tile.size(); ++at)
    rows.push_back(pairing.WeightOf(pairing.shared.color, at / kept.halves, at % kept.halves));
  for (size_t half = 0; half < unit.even_halves.size(); ++half) {
    const auto product = static_cast<uint16_t>(products.size());
    const Pairing::Table& other = pairing.others[half];
    products.push_back({kept, AddTable(tile, other.color, other.white_even), first_rows});
    for (const auto& [begin, end, weight] : pairing.stretches[half]) {
      for (size_t i = begin; i < end; ++i) {
        lines.push_back({weight.key, product, pairing.shared.ranks[i], other.ranks[i],
                         weight.factor, weight.column_bin});
      }
    }
  }
}

std::pair<Spot, size_t> StepLayout::PickSpot(Color color, SpotChecker& checker) const {
  const Job* job = nullptr;
  while (job == nullptr || job->layout->color != color) job = &jobs[checker.Pick(jobs.size())];
  const ColorLayout& layout = *job->layout;
  return SpotAt(*job, checker.Pick(layout.tasks), checker.Pick(layout.halves),
                checker.Pick(layout.sets));
}

std::pair<Spot, size_t> StepLayout::SpotAt(const Job& job, size_t task, size_t member,
                                           size_t rank) const {
  const ColorLayout& layout = *job.layout;
  const Color color = layout.color;
  NQUEENS_ASSERT(task < layout.tasks && member < layout.halves && rank < layout.sets);
  return {
      layout.tile.SpotAt(n_, color, EvenColumns(n_, job.closed_columns, color), task, member, rank),
      job.first_entry + (rank * layout.tasks + task) * layout.halves +
          positions[layout.first_position + member]};
}

Product::Factor StepLayout::AddTable(const Tile& tile, Color color, HalfSet white_even) {
  const ColorLayout& layout = LayoutOf(tile, color);
  const auto first =
      static_cast<uint32_t>(std::exchange(entries, entries + tile.size() * layout.sets));
  jobs.push_back({&layout, first, EvenColumns(n_, white_even, color),
                  layout.rows_factor * ColumnsFactor(n_, white_even, color), 0, layout.tasks});
  return {first, layout.halves, layout.first_position};
}

const ColorLayout& StepLayout::LayoutOf(const Tile& tile, Color color) {
  for (const ColorLayout& layout : layouts_) {
    if (layout.tile == tile && layout.color == color) return layout;
  }
  ColorLayout& layout =
      layouts_.emplace_back(ColorLayout{tile, color, RowsFactor(n_, tile, color)});
  AddClosedRows(tile.Rows(n_, color, ClosedParity(color)).Members(), layout);
  AddOpenRows(tile.Rows(n_, color, 1 - ClosedParity(color)), layout);
  return layout;
}

void StepLayout::AddClosedRows(std::span<const HalfSet> halves, ColorLayout& layout) {
  const RowView view(n_, ClosedParity(layout.color), pass_);
  const RowLines rows = view.lines();
  const Squares squares(rows.n, rows.parity, 0);
  layout.tasks = halves.size();
  for (int depth = 0; depth < SizeOf(halves.front()); ++depth) {
    layout.closed.push_back({static_cast<uint32_t>(nodes.size()), layout.tasks});
    nodes.resize(nodes.size() + layout.tasks);
  }
  for (uint32_t task = 0; task < layout.tasks; ++task) {
    auto level = layout.closed.begin();
    for (const int row : OrderOfClosedRows(rows, view.Of(halves[task]), pass_)) {
      nodes[level++->first + task] = {squares.Through(row, 0), task};
    }
  }
}

void StepLayout::AddOpenRows(const HalfFamily& family, ColorLayout& layout) {
  const RowView view(n_, 1 - ClosedParity(layout.color), pass_);
  const RowLines rows = view.lines();
  const std::vector<int> indexes = view.TrueIndexes(family);
  layout.open_parity = rows.parity;
  layout.sets = SubsetsOfSize(rows.n / 2, family.queens).size();
  layout.first_position = positions.size();
  layout.has_stems = family.queens >= 3;
  positions.resize(positions.size() + family.size());
  const Plan plan = layout.has_stems ? PlanToCount(rows, view.Of(family), kGpuBundleLanes)
                                     : PlanToList(rows, view.Of(family));
  std::vector<std::vector<int>> paths;
  const auto add_path = [&](const std::vector<int>& crown) {
    std::vector<int>& path = paths.emplace_back(plan.trunk);
    path.insert(path.end(), crown.begin(), crown.end());
    if (path.empty()) path.push_back(kNoRow);
  };
  for (const Stem& stem : plan.stems ? std::span(*plan.stems) : std::span<const Stem>()) {
    std::vector<int> members;
    std::vector<HalfSet> last_rows;
    for (const Bundle& bundle : stem.bundles) {
      for (size_t lane = 0; lane < bundle.members.size(); ++lane) {
        members.push_back(indexes[bundle.members[lane]]);
        last_rows.push_back(1U << bundle.ends[0][lane] | 1U << bundle.ends[1][lane]);
      }
    }
    add_path(stem.rows);
    AddEnding(members, last_rows, layout);
  }
  for (const Path& path : plan.paths ? std::span(*plan.paths) : std::span<const Path>()) {
    add_path(path.rows);
    AddEnding({&indexes[path.set], 1}, {}, layout);
  }
  AddTrie(paths, layout);
}

void StepLayout::AddEnding(std::span<const int> members, std::span<const HalfSet> last_rows,
                           ColorLayout& layout) {
  const HalfSet rows = std::reduce(last_rows.begin(), last_rows.end(), HalfSet{0}, std::bit_or());
  Ending ending = {0, 0, static_cast<uint32_t>(ends.size()), static_cast<uint32_t>(members.size()),
                   layout.halves};
  for (HalfSet rest = rows; rest != 0; rest &= rest - 1) {
    ending.rows |= static_cast<uint64_t>(std::countr_zero(rest)) << 4 * ending.row_count++;
  }
  endings.push_back(ending);
  for (const int member : members) positions[layout.first_position + member] = layout.halves++;
  for (const HalfSet two : last_rows) {
    const int low = std::countr_zero(two);
    const int high = std::countr_zero(two & (two - 1));
    ends.push_back({static_cast<uint8_t>(SizeOf(rows & LowBits(low))),
                    static_cast<uint8_t>(SizeOf(rows & LowBits(high))),
                    static_cast<uint16_t>(high - low)});
  }
}

// The paths are sorted, and have the latest endings.
void StepLayout::AddTrie(std::span<const std::vector<int>> paths, ColorLayout& layout) {
  const Squares squares(n_, layout.open_parity, 1);
  std::vector<uint32_t> parents(paths.size());
  for (size_t depth = 0; depth < paths.front().size(); ++depth) {
    NodeRange& level = layout.open.emplace_back(NodeRange{static_cast<uint32_t>(nodes.size())});
    for (size_t i = 0; i < paths.size(); ++i) {
      const int row = paths[i][depth];
      if (i == 0 || parents[i] != nodes.back().parent || row != paths[i - 1][depth]) {
        nodes.push_back({row == kNoRow ? Placement{0, 0} : squares.Through(row, 0), parents[i],
                         static_cast<uint32_t>(endings.size() - paths.size() + i)});
        ++level.size;
      }
      parents[i] = level.size - 1;
    }
  }
}

}  // namespace nqueens::color::stems::gpu
