#pragma once

#include <memory>

#include "kernels/kernel.h"

namespace nqueens::color {

// The tally, for the cuts that have units. It takes one row set at a time.
std::unique_ptr<Kernel> MakeUnitTallyKernel();

}  // namespace nqueens::color
