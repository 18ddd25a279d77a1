#pragma once

#include <span>
#include <vector>

#include "kernels/color/stems/cover/draft.h"
#include "kernels/color/stems/cover/prices.h"

namespace nqueens::color::stems {

// A stem that can end a half.
struct Candidate {
  uint32_t stem;
  float size;  // Of its frontier.
};

// Gives each half one of its candidates, so that few lanes stay empty. The first has the smallest
// frontier. The effort is in moves of the search for stems.
std::vector<uint32_t> FillLanes(std::span<const std::vector<Candidate>> candidates,
                                const Prices& prices, size_t effort, Draft& draft);

}  // namespace nqueens::color::stems
