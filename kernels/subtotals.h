#pragma once

#include <cstdint>
#include <map>

#include "kernels/count.h"

namespace nqueens {

// A part of a count that a cut and its second count both have, and so must agree on.
using Section = uint32_t;

// A count by sections, without the empty ones. Cuts without units have none.
using Subtotals = std::map<Section, Count>;

inline void AddTo(Subtotals& sum, const Subtotals& more) {
  for (const auto& [section, count] : more) sum[section] += count;
}

inline Count SumOf(const Subtotals& subtotals) {
  Count sum;
  for (const auto& [section, count] : subtotals) sum += count;
  return sum;
}

}  // namespace nqueens
