#pragma once

#include "kernels/color/stems/cover/prices.h"

namespace nqueens::color::stems {

// Anneals the stems of a crown together with their trie, and then deals the halves to them so that
// their lanes are full.
Cover SearchStems(const Crown& crown);

}  // namespace nqueens::color::stems
