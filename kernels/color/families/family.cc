#include "kernels/color/families/family.h"

#include <algorithm>
#include <array>
#include <optional>

namespace nqueens::color {
namespace {

// Reverses the order of all rows but the first; on an odd board, but the first two. That keeps
// parities, and so the table of a color that has none of the first rows.
std::optional<RowSet> TopLink(int n, RowSet rows) {
  const int edge = 1 + n % 2;
  if (n <= edge) return std::nullopt;
  const RowSet edge_color = (rows & 1) != 0 ? rows : rows ^ LowBits(n);
  if ((edge_color & LowBits(edge)) != LowBits(edge)) return std::nullopt;
  if (n % 2 == 0) {
    // Without these ends a family would have N members, and a step of it would take too long. They
    // cost the table of the color with fewer queens, or on a balanced board every fourth table.
    const bool stands_alone = (edge_color & 2) == 0 && edge_color >> (n - 1) == 0;
    if (2 * SizeOf(edge_color) > n || (2 * SizeOf(edge_color) == n && stands_alone))
      return std::nullopt;
  }
  return (rows & LowBits(edge)) | Reversed(rows >> edge, n - edge) << edge;
}

std::optional<RowSet> Link(int n, RowSet rows, bool keeps_top) {
  if (keeps_top) return TopLink(n, rows);
  const std::optional<RowSet> linked = TopLink(n, Reversed(rows, n));
  return linked ? std::optional(Reversed(*linked, n)) : std::nullopt;
}

// One row set from each orbit that links can reach; none if any has a lower leader than `rows`.
// Each link undoes itself, so the two kinds alternate along a path or a cycle.
std::vector<RowSet> FamilyLedBy(int n, RowSet rows) {
  std::vector<RowSet> members = {rows};
  const auto is_known = [&](RowSet leader) {
    return std::ranges::any_of(members,
                               [&](RowSet member) { return LeaderOf(n, member) == leader; });
  };
  for (bool keeps_top : {true, false}) {
    std::ranges::reverse(members);
    for (auto next = Link(n, rows, keeps_top); next;
         next = Link(n, *next, keeps_top = !keeps_top)) {
      const RowSet leader = LeaderOf(n, *next);
      if (leader < rows) return {};
      if (is_known(leader)) break;
      members.push_back(*next);
    }
  }
  return members;
}

// Some rows, and their reflection, each moved up as far as keeps their parity.
std::array<uint64_t, 2> RaisedImagesOf(RowSet rows) {
  const auto raised = [](uint64_t lines) {
    return lines >> (std::countr_zero(lines) / 2 * 2 % 64);
  };
  return {raised(rows), raised(uint64_t{Reversed(rows, 32)} << 1)};
}

uint64_t ShapeOf(RowSet rows) { return std::ranges::min(RaisedImagesOf(rows)); }

// All row sets in which the free color's rows have the same shape; none if any is below `rows`.
std::vector<RowSet> FreeFamilyLedBy(int n, RowSet rows, Color free_color) {
  const RowSet inversion = free_color == Color::kWhite ? 0 : LowBits(n);
  std::vector<RowSet> members = {rows};
  for (uint64_t image : RaisedImagesOf(rows ^ inversion)) {
    for (; image != 0 && image <= LowBits(n); image <<= 2) {
      const RowSet member = static_cast<RowSet>(image) ^ inversion;
      if (member < rows) return {};
      if (std::ranges::count(members, member) == 0) members.push_back(member);
    }
  }
  return members;
}

}  // namespace

std::vector<Term> TermsAt(const Problem& problem, const Obstacles& obstacles, RowSet rows) {
  const int n = problem.n;
  const std::optional<Term> plain = PlainTermAt(problem, obstacles, rows);
  if (!plain) return {};
  std::vector<Term> terms;
  if (obstacles.free_color) {
    for (const RowSet member : FreeFamilyLedBy(n, rows, *obstacles.free_color))
      terms.emplace_back(n, member, Ranking::kByMask, obstacles);
  } else if (CountsFamilies(problem) && !obstacles.blocks_squares) {
    for (const RowSet member : FamilyLedBy(n, rows))
      terms.emplace_back(n, member, Ranking::kByRing);
  } else {
    terms.push_back(*plain);
  }
  return terms;
}

bool ShareTable(const Term& first, const Term& second, Color color) {
  const Obstacles& obstacles = first.obstacles();
  return (!obstacles.blocks_squares || obstacles.free_color == color) &&
         ShapeOf(first.Rows(color)) == ShapeOf(second.Rows(color));
}

}  // namespace nqueens::color
