#pragma once

#include <memory>

#include "kernels/kernel.h"

namespace nqueens::turn {

// Places whole orbits, with masks.
std::unique_ptr<Kernel> MakeOrbitKernel(const KernelOptions& options);

// Compares queens pair by pair, to check the other.
std::unique_ptr<Kernel> MakePlainOrbitKernel(const KernelOptions& options);

}  // namespace nqueens::turn
