#pragma once

#include <span>
#include <vector>

#include "kernels/color/stems/plan.h"
#include "kernels/color/stems/side_view.h"

namespace nqueens::color::stems {

// Some open halves of one side, which its tasks count together, and the closed halves that they
// leave to the other side.
struct Patch {
  // A link, with its open rows among the plan's members and its closed ones among `closed`.
  struct Tie {
    Link link;
    size_t member;
    size_t closed;
  };

  Patch(const Side& side, const SideView& view, const Cover& cover, int lanes)
      : plan(cover, lanes) {
    std::vector<Link> links;
    for (size_t member = 0; member < plan.members.size(); ++member) {
      for (const Link& link : view.LinksOf(side, plan.members[member]))
        by_member.push_back({links.emplace_back(link), member});
    }
    closed = ClosedHalvesOf(links);
    for (Tie& tie : by_member)
      tie.closed = std::ranges::lower_bound(closed, tie.link.closed) - closed.begin();
    by_closed = by_member;
    std::ranges::sort(by_closed, {}, &Tie::closed);
  }

  std::span<const Tie> TiesOfMember(size_t member) const {
    return std::ranges::equal_range(by_member, member, {}, &Tie::member);
  }
  std::span<const Tie> TiesOfClosed(size_t index) const {
    return std::ranges::equal_range(by_closed, index, {}, &Tie::closed);
  }

  Plan plan;
  std::vector<HalfSet> closed;
  std::vector<Tie> by_member;
  std::vector<Tie> by_closed;
};

}  // namespace nqueens::color::stems
