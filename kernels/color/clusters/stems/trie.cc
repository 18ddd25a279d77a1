#include "kernels/color/clusters/stems/trie.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "kernels/color/clusters/stems/tuning.h"

namespace nqueens::color::stems {
namespace {

int DistanceFromCenter(RowLines lines, int row) {
  return std::abs(2 * (2 * row + lines.parity) - (lines.n - 1));
}

bool IsParent(HalfSet parent, HalfSet child) { return (parent & ~child) == 0; }

// Gives each of the distinct `children` a parent of one row less, greedily. Each child tests all
// of its parent's placements, and a new parent has to be grown itself.
std::vector<HalfSet> ChooseParents(RowLines lines, const std::vector<HalfSet>& children) {
  constexpr HalfSet kOrphan = kHalfSetEnd;
  struct Option {
    HalfSet rows;
    double size;
    int orphans;
  };
  std::vector<HalfSet> all;
  for (const HalfSet child : children) {
    for (HalfSet rest = child; rest != 0; rest &= rest - 1) all.push_back(child ^ (rest & -rest));
  }
  std::ranges::sort(all);
  std::vector<Option> options;
  for (const HalfSet rows : all) {
    if (options.empty() || options.back().rows != rows) {
      options.push_back({rows, lines.Growth(rows), 0});
    }
    ++options.back().orphans;
  }
  std::vector<HalfSet> parents(children.size(), kOrphan);
  while (!options.empty()) {
    const HalfSet best = std::ranges::min(options, {}, [](const Option& option) {
                           return option.size * (1 + kParentCost / option.orphans);
                         }).rows;
    for (size_t i = 0; i < children.size(); ++i) {
      if (parents[i] != kOrphan || !IsParent(best, children[i])) continue;
      parents[i] = best;
      for (Option& option : options) option.orphans -= IsParent(option.rows, children[i]) ? 1 : 0;
    }
    std::erase_if(options, [](const Option& option) { return option.orphans == 0; });
  }
  return parents;
}

}  // namespace

std::vector<int> RowLines::CenterOut(HalfSet rows) const {
  std::vector<int> order;
  for (; rows != 0; rows &= rows - 1) order.push_back(std::countr_zero(rows));
  std::ranges::sort(order, {},
                    [&](int row) { return std::pair(DistanceFromCenter(*this, row), row); });
  return order;
}

double RowLines::Growth(HalfSet rows) const {
  int squares = 0;
  for (HalfSet rest = rows; rest != 0; rest &= rest - 1) {
    const int distance = DistanceFromCenter(*this, std::countr_zero(rest));
    squares += distance * distance - n * n;
  }
  return std::exp(SizeOf(rows) * std::log(growth) + kGrowthFalloff * squares / (n * n));
}

Trie Arrange(RowLines lines, std::span<const HalfSet> sets) {
  Trie trie;
  std::vector<HalfSet> ancestors(sets.begin(), sets.end());
  const int size = SizeOf(sets.front());
  for (int set = 0; set < std::ssize(sets); ++set)
    trie.paths.push_back({std::vector<int>(size), set});
  for (int depth = size - 1; depth >= 0; --depth) {
    std::vector<HalfSet> level = ancestors;
    std::ranges::sort(level);
    level.erase(std::unique(level.begin(), level.end()), level.end());
    const std::vector<HalfSet> parents = ChooseParents(lines, level);
    for (const HalfSet parent : parents) trie.tests += lines.Growth(parent);
    for (Path& path : trie.paths) {
      HalfSet& ancestor = ancestors[path.set];
      const HalfSet parent = parents[std::ranges::lower_bound(level, ancestor) - level.begin()];
      path.rows[depth] = std::countr_zero(std::exchange(ancestor, parent) ^ parent);
    }
  }
  std::ranges::sort(trie.paths, {}, &Path::rows);
  return trie;
}

}  // namespace nqueens::color::stems
