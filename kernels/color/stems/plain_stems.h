#pragma once

#include <memory>

#include "kernels/color/stems/color_counter.h"

namespace nqueens::color::stems {

// The stem method with no vectors and no tuning. It takes tasks of at least two open queens.
std::unique_ptr<ColorCounter> MakePlainStemCounter();

}  // namespace nqueens::color::stems
