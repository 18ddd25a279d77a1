#pragma once

#include <memory>
#include <vector>

#include "kernels/color/clusters/stems/cover.h"
#include "kernels/color/clusters/tile.h"

namespace nqueens::color::stems {

// How the rows of a family of open classes are placed: the trunk, which all have, and then either
// the stems of a cover or, to list every leaf, a path for each member.
struct Plan {
  std::vector<int> trunk;
  std::shared_ptr<const std::vector<Stem>> stems;
  std::shared_ptr<const std::vector<Path>> paths;
};

// The family's members have at least three rows. A cover takes up to a tenth of a second to find,
// so all threads share those that were found.
Plan PlanToCount(RowLines lines, const HalfFamily& family, int lanes);

Plan PlanToList(RowLines lines, const HalfFamily& family);

}  // namespace nqueens::color::stems
