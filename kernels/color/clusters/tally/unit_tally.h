#pragma once

#include <memory>

#include "kernels/kernel.h"

namespace nqueens::color {

// The tally, for the clusters cut. It takes one row set at a time, and shares no table.
std::unique_ptr<Kernel> MakeUnitTallyKernel();

}  // namespace nqueens::color
