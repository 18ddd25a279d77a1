#include "kernels/color/stems/plan.h"

#include <algorithm>
#include <span>

#include "kernels/base/checked.h"

namespace nqueens::color::stems {
namespace {

// Whether two stretches of rows, from `low` and from `high`, hold these in different lanes.
bool CanFold(HalfSet rows, int low, int high, int lanes) {
  const HalfSet low_rows = rows & LowBits(lanes) << low;
  const HalfSet high_lanes = (rows ^ low_rows) >> high & LowBits(lanes);
  return high_lanes << high == (rows ^ low_rows) && (high_lanes & low_rows >> low) == 0;
}

std::optional<Bundle::Fold> FindFold(const Bundle& bundle, int lanes) {
  std::array<HalfSet, 2> rows = {};
  for (const int end : {0, 1}) {
    for (int lane = 0; lane < lanes; ++lane) rows[end] |= 1U << bundle.ends[end][lane];
  }
  const int low = std::countr_zero(rows[0] | rows[1]);
  int high = std::max(low, static_cast<int>(std::bit_width(rows[0] | rows[1])) - lanes);
  while (!CanFold(rows[0], low, high, lanes) || !CanFold(rows[1], low, high, lanes)) {
    if (++high == kMaxHalfWidth) return std::nullopt;
  }
  Bundle::Fold fold = {.low = low, .high = high};
  for (const int end : {0, 1}) {
    for (int lane = 0; lane < lanes; ++lane) {
      const auto row = static_cast<int>(bundle.ends[end][lane]);
      const bool is_high = row >= low + lanes;
      fold.lanes[end][lane] = row - (is_high ? high : low);
      fold.is_high[end][fold.lanes[end][lane]] = is_high ? UINT32_MAX : 0;
    }
  }
  return fold;
}

// A lane's two rows may trade places. A Gray code tries every way, with one trade each.
void FoldIfPossible(Bundle& bundle, int lanes) {
  const uint32_t ways = bundle.is_doubled ? 1 : 1U << (lanes - 1);
  for (uint32_t way = 1; !(bundle.fold = FindFold(bundle, lanes)) && way < ways; ++way)
    std::swap(bundle.ends[0][std::countr_zero(way)], bundle.ends[1][std::countr_zero(way)]);
}

Bundle MakeBundle(HalfSet stem, std::span<const HalfSet> members, int first_member, int lanes) {
  Bundle bundle = {.first_member = first_member, .members = static_cast<int>(members.size())};
  bundle.is_doubled = 2 * std::ssize(members) <= lanes;
  const int period = bundle.is_doubled ? lanes / 2 : lanes;
  for (int lane = 0; lane < lanes; ++lane) {
    // Spare lanes repeat others, so that they cause no rare carries of their own.
    const HalfSet rows = members[lane % period % members.size()] ^ stem;
    NQUEENS_ASSERT(SizeOf(rows) == 2);
    const int low = std::countr_zero(rows);
    const int high = std::countr_zero(rows & (rows - 1));
    bundle.ends[lane / period][lane] = low;
    bundle.ends[1 - lane / period][lane] = high;
    for (int distance = 0; distance < kMaxHalfWidth; ++distance) {
      bundle.at_peace[distance][lane] = distance == high - low ? 0 : UINT32_MAX;
    }
  }
  if (lanes < kMaxHalfWidth) FoldIfPossible(bundle, lanes);
  return bundle;
}

}  // namespace

Plan::Plan(const Cover& cover, int lanes) : is_listed(cover.front().is_listed()) {
  for (const Stem& stem : cover) {
    Branch& branch = branches.emplace_back(Branch{stem.rows, static_cast<int>(members.size())});
    members.insert(members.end(), stem.halves.begin(), stem.halves.end());
    for (int first = branch.first_member; !is_listed && first < std::ssize(members);
         first += lanes) {
      const auto some =
          std::span(members).subspan(first, std::min<size_t>(lanes, members.size() - first));
      branch.bundles.push_back(MakeBundle(stem.row_set(), some, first, lanes));
    }
  }
}

}  // namespace nqueens::color::stems
